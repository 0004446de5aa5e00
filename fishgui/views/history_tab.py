"""The page on which advice is recorded, and its change explained."""

from fishgui.dialogs.advice_record import QuotaDialog, record_advice
from fishgui.views.analysis_tab import AnalysisTab
from fishgui.widgets.basic import accepted, button, row


class HistoryTab(AnalysisTab):
    def add_controls(self) -> None:
        record = button("Record this advice…", lambda: record_advice(self.window(), self.document))
        self._quotas = button(
            "Agreed quotas…", lambda: accepted(QuotaDialog(self.window(), self.document))
        )
        newer = button(
            "Add newer data…",
            self.importer.choose_and_import,
            "Import a file with later years. The stock is refitted, in one undo step.",
        )
        self.top_layout.addLayout(row(record, self._quotas, newer))

    def follow_controls(self) -> None:
        self._quotas.setEnabled(bool(self.document.stock.records))

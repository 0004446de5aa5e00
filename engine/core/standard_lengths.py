"""The standard stock and quality lengths for proportional size distribution (PSD), in cm.

They are from Gabelhouse (1984) and later authors, as compiled in the R package FSA (D. H. Ogle and
others). That list has common names only: the scientific names were added by a language model.
"""

import re
from typing import NamedTuple


class Standard(NamedTuple):
    common_name: str
    # Empty for a hybrid.
    scientific_name: str
    stock: float
    quality: float
    source: str
    # Such lengths hold only for some stocks of the species, so the user must choose them.
    variant: str = ""
    length_type: str = "TL"

    @property
    def name(self) -> str:
        return f"{self.common_name}, {self.variant}" if self.variant else self.common_name


_STANDARDS = (
    Standard("Arctic grayling", "Thymallus arcticus", 20, 30, "Hyatt (2000)"),
    Standard("Bighead carp", "Hypophthalmichthys nobilis", 30, 54, "Phelps and Willis (2013)"),
    Standard("Bigmouth buffalo", "Ictiobus cyprinellus", 28, 46, "Bister et al. (2000)"),
    Standard("Black bullhead", "Ameiurus melas", 15, 23, "Gabelhouse (1984)"),
    Standard("Black carp", "Mylopharyngodon piceus", 40, 72, "Phelps and Willis (2013)"),
    Standard("Black crappie", "Pomoxis nigromaculatus", 13, 20, "Gabelhouse (1984)"),
    Standard("Blue catfish", "Ictalurus furcatus", 30, 51, "Gabelhouse (1984)"),
    Standard("Bluegill", "Lepomis macrochirus", 8, 15, "Gabelhouse (1984)"),
    Standard("Brook trout", "Salvelinus fontinalis", 20, 30, "Hyatt (2000)"),
    Standard("Brook trout", "Salvelinus fontinalis", 20, 33, "Anderson (1980)", variant="lentic"),
    Standard("Brook trout", "Salvelinus fontinalis", 13, 20, "Anderson (1980)", variant="lotic"),
    Standard("Brown bullhead", "Ameiurus nebulosus", 13, 20, "Bister et al. (2000)"),
    Standard("Brown trout", "Salmo trutta", 20, 30, "Hyatt and Hubert (2001)", variant="lentic"),
    Standard("Brown trout", "Salmo trutta", 15, 23, "Milewski and Brown (1994)", variant="lotic"),
    Standard("Bull trout", "Salvelinus confluentus", 20, 40, "Hyatt (2000)"),
    Standard("Burbot", "Lota lota", 20, 38, "Fisher et al. (1996)"),
    Standard("Chain pickerel", "Esox niger", 25, 38, "Gabelhouse (1984)"),
    Standard("Channel catfish", "Ictalurus punctatus", 28, 41, "Gabelhouse (1984)"),
    Standard(
        "Chinook salmon",
        "Oncorhynchus tshawytscha",
        28,
        46,
        "Hill and Duffy (1993)",
        variant="landlocked",
    ),
    Standard("Common carp", "Cyprinus carpio", 28, 41, "Gabelhouse (1984)"),
    Standard("Cutthroat trout", "Oncorhynchus clarkii", 20, 35, "Kruse and Hubert (1997)"),
    Standard("Flathead catfish", "Pylodictis olivaris", 35, 51, "Quinn (1991)"),
    Standard("Freshwater drum", "Aplodinotus grunniens", 20, 30, "Gabelhouse (1984)"),
    Standard("Gizzard shad", "Dorosoma cepedianum", 18, 28, "Anderson and Gutreuter (1983)"),
    Standard("Golden trout", "Oncorhynchus aguabonita", 20, 25, "Hyatt (2000)"),
    Standard("Goldeye", "Hiodon alosoides", 13, 20, "Miller et al. (2023)"),
    Standard("Grass carp", "Ctenopharyngodon idella", 30, 54, "Phelps and Willis (2013)"),
    Standard("Green sunfish", "Lepomis cyanellus", 8, 15, "Gabelhouse (1984)"),
    Standard("Lake chubsucker", "Erimyzon sucetta", 11, 18, "Bonvechio and Bonvechio (2021)"),
    Standard("Lake trout", "Salvelinus namaycush", 30, 50, "Hubert et al. (1994)"),
    Standard("Largemouth bass", "Micropterus salmoides", 20, 30, "Gabelhouse (1984)"),
    Standard("Longnose gar", "Lepisosteus osseus", 41, 69, "Bister et al. (2000)"),
    Standard("Muskellunge", "Esox masquinongy", 51, 76, "Gabelhouse (1984)"),
    Standard("Northern pike", "Esox lucius", 35, 53, "Gabelhouse (1984)"),
    Standard("Northern snakehead", "Channa argus", 19, 34, "Kim et al. (2019)"),
    Standard(
        "Pallid sturgeon", "Scaphirhynchus albus", 33, 63, "Shuman et al. (2006)", length_type="FL"
    ),
    Standard("Palmetto bass", "", 25, 41, "Dumont and Neely (2011)"),
    Standard("Palmetto bass", "", 20, 30, "Gabelhouse (1984)", variant="original"),
    Standard("Pumpkinseed", "Lepomis gibbosus", 8, 15, "Gabelhouse (1984)"),
    Standard("Rainbow trout", "Oncorhynchus mykiss", 25, 40, "Simpkins and Hubert (1996)"),
    Standard("Redbreast sunfish", "Lepomis auritus", 8, 13, "Bonvechio et al. (2023)"),
    Standard("Redear sunfish", "Lepomis microlophus", 10, 18, "Gabelhouse (1984)"),
    Standard("River carpsucker", "Carpiodes carpio", 18, 28, "Bister et al. (2000)"),
    Standard("Rock bass", "Ambloplites rupestris", 10, 18, "Gabelhouse (1984)"),
    Standard("Ruffe", "Gymnocephalus cernua", 5.5, 9, "Ogle and Winfield (2009)"),
    Standard("Sauger", "Sander canadensis", 20, 30, "Gabelhouse (1984)"),
    Standard("Saugeye", "", 23, 35, "Gabelhouse (1984)"),
    Standard("Shoal bass", "Micropterus cataractae", 18, 28, "Bonvechio et al. (2019)"),
    Standard("Shorthead redhorse", "Moxostoma macrolepidotum", 15, 25, "Bister et al. (2000)"),
    Standard("Silver carp", "Hypophthalmichthys molitrix", 25, 45, "Phelps and Willis (2013)"),
    Standard("Smallmouth bass", "Micropterus dolomieu", 18, 28, "Gabelhouse (1984)"),
    Standard("Smallmouth buffalo", "Ictiobus bubalus", 28, 46, "Bister et al. (2000)"),
    Standard("Splake", "", 20, 25, "Hyatt (2000)"),
    Standard("Spotted bass", "Micropterus punctulatus", 18, 28, "Gabelhouse (1984)"),
    Standard("Spotted gar", "Lepisosteus oculatus", 30, 48, "Bister et al. (2000)"),
    Standard("Spotted sunfish", "Lepomis punctatus", 5, 10, "Bonvechio et al. (2023)"),
    Standard("Striped bass", "Morone saxatilis", 30, 51, "Gabelhouse (1984)", variant="landlocked"),
    Standard("Striped bass × white bass", "", 25, 41, "Dumont and Neely (2011)"),
    Standard("Suwannee bass", "Micropterus notius", 15, 25, "Bonvechio et al. (2010)"),
    Standard("Utah chub", "Gila atraria", 10, 20, "Black et al. (2021)"),
    Standard("Walleye", "Sander vitreus", 25, 38, "Gabelhouse (1984)"),
    Standard("Warmouth", "Lepomis gulosus", 8, 15, "Gabelhouse (1984)"),
    Standard("White bass", "Morone chrysops", 15, 23, "Gabelhouse (1984)"),
    Standard("White catfish", "Ameiurus catus", 20, 33, "Bister et al. (2000)"),
    Standard("White crappie", "Pomoxis annularis", 13, 20, "Gabelhouse (1984)"),
    Standard("White perch", "Morone americana", 13, 20, "Gabelhouse (1984)"),
    Standard("White sucker", "Catostomus commersonii", 15, 25, "Bister et al. (2000)"),
    Standard("Yellow bass", "Morone mississippiensis", 10, 18, "Anderson and Gutreuter (1983)"),
    Standard("Yellow bullhead", "Ameiurus natalis", 10, 18, "Anderson (1980)"),
    Standard("Yellow perch", "Perca flavescens", 13, 20, "Gabelhouse (1984)"),
)
# Files store these keys.
STANDARDS = {"_".join(re.findall("[a-z]+", each.name.lower())): each for each in _STANDARDS}


def standard_for(species: str) -> Standard | None:
    """From a common name, a scientific name, or both, as in "Walleye (Sander vitreus)"."""
    names = {" ".join(name.split()) for name in re.split("[(),;]", species.casefold())} - {""}
    found = [
        each
        for each in _STANDARDS
        if not each.variant and names & {each.common_name.lower(), each.scientific_name.lower()}
    ]
    return found[0] if len(found) == 1 else None

<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-fishgui-project">
    <comment>FishGUI project</comment>
    <sub-class-of type="application/json"/>
    <icon name="fishgui"/>
    <glob pattern="*.fishproj"/>
  </mime-type>
</mime-info>

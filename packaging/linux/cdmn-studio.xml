<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/dmn+xml">
    <comment>DMN decision model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.dmn"/>
  </mime-type>
</mime-info>

"""The workbook that moves a whole fleet out of one Slewtrack and into another."""

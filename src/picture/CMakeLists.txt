activedisks_add_to(core
  SOURCES colouring.cpp inset.cpp key.cpp lettering.cpp picture.cpp png_writer.cpp raster.cpp view.cpp
  PRIVATE PNG::PNG)

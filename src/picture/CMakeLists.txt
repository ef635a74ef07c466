activedisks_library(picture
  SOURCES colouring.cpp inset.cpp key.cpp lettering.cpp picture.cpp png_writer.cpp raster.cpp view.cpp
  PUBLIC activedisks_model
  PRIVATE activedisks_io activedisks_structure PNG::PNG)

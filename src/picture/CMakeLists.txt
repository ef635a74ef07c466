activedisks_add_to(core
  SOURCES backdrop.cpp colouring.cpp ffmpeg.cpp hue_memory.cpp inset.cpp key.cpp lettering.cpp
          movie.cpp picture.cpp png_writer.cpp raster.cpp view.cpp
  PRIVATE PNG::PNG)

activedisks_add_to(core SOURCES
  atomic_file.cpp clock.cpp file.cpp format.cpp frame_source.cpp obstacle_file.cpp read_frames.cpp
  series.cpp sizes_and_species.cpp text_file.cpp unpack.cpp unwrapper.cpp write_snapshot.cpp
  gsd/chunk_reader.cpp gsd/chunk_writer.cpp gsd/hoomd_reader.cpp gsd/hoomd_writer.cpp
  text/column_habits.cpp text/columns.cpp text/comment.cpp text/csv_frames.cpp text/csv_layout.cpp
  text/csv_reader.cpp text/csv_rows.cpp text/disk_table.cpp text/encoding.cpp text/fields.cpp
  text/lammps_data_reader.cpp text/lammps_reader.cpp text/line_reader.cpp text/printed_numbers.cpp
  text/text_source.cpp text/text_writers.cpp text/xyz_reader.cpp
  PRIVATE ZLIB::ZLIB)

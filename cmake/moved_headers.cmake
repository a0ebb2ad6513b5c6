# Release 0.1 installed these headers under other paths. Each old path stays, as a header that includes the new one.

set(RWNE_MOVED_HEADERS_DIR ${PROJECT_BINARY_DIR}/moved_headers)

# rwne_forward(OLD NEW...), without the ending .h
function(rwne_forward old)
  list(TRANSFORM ARGN REPLACE "(.+)" "#include \"rwne/\\1.h\"\n" OUTPUT_VARIABLE includes)
  list(JOIN includes "" includes)
  file(CONFIGURE OUTPUT ${RWNE_MOVED_HEADERS_DIR}/rwne/${old}.h CONTENT "#pragma once\n\n${includes}")
endfunction()

foreach(name dataset read_graph reading)
  rwne_forward(graph/${name} input/${name})
endforeach()
foreach(name checkpoint checkpoint_file metrics run run_folder warm_start)
  rwne_forward(train/${name} run/${name})
endforeach()
foreach(name html node_map plot report report_pages)
  rwne_forward(experiment/${name} report/${name})
endforeach()

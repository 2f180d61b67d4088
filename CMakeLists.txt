# Nothing is compiled: this installs the Python package, the GRC blocks and the secc command.
cmake_minimum_required(VERSION 3.18)
project(gr-secc LANGUAGES NONE)
enable_testing()

if(NOT PYTHON_EXECUTABLE)
    execute_process(
        COMMAND "${PROJECT_SOURCE_DIR}/scripts/find-python"
        OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(NOT found)
        message(FATAL_ERROR "No Python with GNU Radio was found. Install GNU Radio 3.10, "
                            "or name its interpreter with -DPYTHON_EXECUTABLE=.")
    endif()
    set(PYTHON_EXECUTABLE "${found}" CACHE FILEPATH "The interpreter that has GNU Radio" FORCE)
endif()

execute_process(COMMAND "${PYTHON_EXECUTABLE}" -c "import numba, numpy, scipy" RESULT_VARIABLE missing)
if(missing)
    message(FATAL_ERROR "${PYTHON_EXECUTABLE} needs NumPy, SciPy and Numba: sudo apt install python3-scipy "
                        "python3-numba, or conda install --channel conda-forge scipy numba.")
endif()

# GNU Radio's own GR_PYTHON_DIR can be a folder that Debian's Python never searches.
if(NOT GR_PYTHON_DIR)
    execute_process(
        COMMAND "${PYTHON_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/cmake/python_dir.py" "${CMAKE_INSTALL_PREFIX}"
        OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
set(package "${GR_PYTHON_DIR}/gnuradio/secc")
message(STATUS "Installing for ${PYTHON_EXECUTABLE} into ${package}")

install(DIRECTORY gr-secc/python/secc/ DESTINATION "${package}" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY gr-secc/grc flowgraphs DESTINATION "${package}"
        FILES_MATCHING PATTERN "*.yml" PATTERN "*.grc" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY gr-secc/grc/ DESTINATION share/gnuradio/grc/blocks FILES_MATCHING PATTERN "*.yml")

configure_file(cmake/secc.in secc @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/secc" DESTINATION bin)

add_custom_target(uninstall
    COMMAND "${CMAKE_COMMAND}" -P "${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake" VERBATIM)

# The tests import the sources through a link, so they run before any install.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/python/gnuradio")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/gr-secc/python/secc"
     "${PROJECT_BINARY_DIR}/python/gnuradio/secc" SYMBOLIC)
foreach(code polarity knuth knuth-tableless replacement subblock-enumerative sliding-enumerative)
    add_test(NAME loopback_${code}
        COMMAND "${PYTHON_EXECUTABLE}" -B -m gnuradio.secc loopback "${PROJECT_SOURCE_DIR}/README.md" --code ${code})
    set_tests_properties(loopback_${code} PROPERTIES
        TIMEOUT 300 ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}")
endforeach()

cmake_minimum_required(VERSION 3.21)
project(CortexM C)
add_compile_options(-O2 -Wall -Wextra -pedantic -Wconversion -Werror)

set(INVC invc CACHE STRING "The command that runs invc")
add_custom_command(
  OUTPUT cart.c cart.h
  COMMAND ${INVC} emit ${CMAKE_CURRENT_SOURCE_DIR}/cart.inv -o cart.c
  DEPENDS cart.inv
  VERBATIM)
add_library(cart STATIC cart.c)
target_include_directories(cart PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
if(NOT MSVC)
  target_link_libraries(cart PUBLIC m)
endif()

add_executable(firmware main.c startup.c)
target_link_libraries(firmware PRIVATE cart)
target_link_options(firmware PRIVATE --specs=rdimon.specs LINKER:--section-start=.vectors=0)

add_custom_target(run
  COMMAND qemu-system-arm -machine mps2-an386 -display none -monitor none -serial none -semihosting -kernel $<TARGET_FILE:firmware>
  VERBATIM)

// The whole efce command, with one more game. It runs under mpirun and srun as efce does.
#include <efce/efce.hpp>

#include "inspection.hpp"

int main(int argc, char** argv) {
  efce::register_game(inspection_type());
  return efce::run_command_line(argc, argv);
}

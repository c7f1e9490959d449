// The efce program.
#include "efce/efce.hpp"

int main(int argc, char** argv) { return efce::run_command_line(argc, argv); }

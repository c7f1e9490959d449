// Refines a job through the library, and prints what was gained.
#include <iostream>

#include <efce/efce.hpp>

#include "inspection.hpp"

int main(int argc, char** argv) {
  try {
    efce::register_game(inspection_type());
    const efce::Summary summary = efce::run(argc > 1 ? argv[1] : "job.yaml");
    std::cout << "Welfare " << summary.welfare.blueprint << " -> " << summary.welfare.refined
              << (summary.fully_safe ? ", fully safe\n" : ", safe\n");
    return 0;
  } catch (const efce::Error& error) {
    std::cerr << error.what() << '\n';
    return error.exit_code();
  }
}

#include "engine/fronts/cli/run.h"

int main(int argc, char** argv) { return rockhop::cli::Main(argc, argv); }

#include <cstdio>
#include <iostream>
#include <new>

#include "ampl.hpp"
#include "commands.hpp"
#include "corbel/errors.hpp"
#include "signals.hpp"

int main(int argc, char** argv) {
  using namespace corbel::cli;
  try {
    clean_up_on_signals();
    const std::optional<Arguments> ampl = parse_ampl_arguments(argc, argv);
    const Arguments arguments = ampl ? *ampl : parse_arguments(argc, argv);
    const int status = arguments.command != nullptr ? arguments.command(arguments) : success;
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw corbel::InputError({"corbel"}, "cannot write to the standard output");
    }
    return status;
  } catch (const corbel::InputError& error) {
    std::cerr << error.what() << '\n';
    return bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "corbel: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "corbel: " << error.what() << '\n';
  }
  return other_outcome;
}

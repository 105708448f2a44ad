# Run as a script, with FOLDER and OUTPUT: makes a C++ source that holds the folder's text files.
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*)
set(entries "")
foreach(name IN LISTS names)
  file(READ ${FOLDER}/${name} text)
  string(APPEND entries "      {\"${name}\", R\"asset(${text})asset\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include <map>

#include \"io/report/assets.hpp\"

std::string_view corbel::detail::report_asset(std::string_view name) {
  static const std::map<std::string_view, std::string_view> assets{
${entries}  };
  return assets.at(name);
}
")

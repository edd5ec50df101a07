#include "transform/variables.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/task.h"

namespace tristim {
namespace {

constexpr size_t kMostRounds = 32;
constexpr size_t kMostGrowth = 4096;

[[noreturn]] void refuseExpansion() {
  throw Error("ERR_LIMIT", "context variables are nested more than " + std::to_string(kMostRounds) +
                               " deep, or add more than " + std::to_string(kMostGrowth) + " characters to a name");
}

void replaceAll(std::string& text, const std::string& from, const std::string& to, size_t longest) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
    if (text.size() > longest) refuseExpansion();
  }
}

bool mentions(const std::string& value, const std::string& name) {
  for (const auto& [open, close] : {std::pair{"$", ""}, {"${", "}"}, {"%", "%"}}) {
    if (value.find(std::string(open).append(name).append(close)) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

std::string expandVariables(const std::string& text, const OCIO::Context& context) {
  std::string expanded = text;
  for (size_t round = 0; expanded.find_first_of("$%") != std::string::npos; ++round) {
    if (round == kMostRounds) refuseExpansion();
    const std::string before = expanded;
    // The context lists the longest names first.
    for (int i = 0; i < context.getNumStringVars(); ++i) {
      throwIfCancelled();
      const std::string name = context.getStringVarNameByIndex(i);
      if (expanded.find(name) == std::string::npos) continue;
      for (const std::string& form : {"${" + name + "}", "$" + name, "%" + name + "%"})
        replaceAll(expanded, form, context.getStringVarByIndex(i), text.size() + kMostGrowth);
    }
    if (expanded == before) break;
  }
  return expanded;
}

std::vector<std::string> circularVariables(const OCIO::Context& context) {
  std::map<std::string, std::string> expanding;
  for (int i = 0; i < context.getNumStringVars(); ++i) {
    const std::string name = context.getStringVarNameByIndex(i);
    const std::string value = context.getStringVarByIndex(i);
    // `SHOT: $SHOT` is how a config declares a variable without a default, and expands to itself.
    const bool isDeclaration =
        value == std::string("$").append(name) || value == std::string("${").append(name).append("}");
    if (value.find_first_of("$%") != std::string::npos && !isDeclaration) expanding[name] = value;
  }
  // Variables that mention no unresolved variable are removed repeatedly. Those that remain lead into a cycle.
  const auto canFinish = [&](const auto& variable) {
    return std::none_of(expanding.begin(), expanding.end(),
                        [&](const auto& other) { return mentions(variable.second, other.first); });
  };
  while (std::erase_if(expanding, canFinish) > 0) {
  }
  std::vector<std::string> names;
  names.reserve(expanding.size());
  for (const auto& [name, value] : expanding) names.push_back(name);
  return names;
}

}  // namespace tristim

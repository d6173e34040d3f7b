#include "support/consumer_resource.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace metacoex::testing {
namespace {

std::vector<double> numbers_of(const std::string& text, const std::string& key) {
  const std::size_t first = text.find('[', text.find("\n" + key + " = "));
  std::size_t end = first + 1;
  for (int depth = 1; depth > 0; ++end) depth += text[end] == '[' ? 1 : text[end] == ']' ? -1 : 0;
  std::string list = text.substr(first, end - first);
  std::replace_if(
      list.begin(), list.end(), [](char c) { return c == '[' || c == ']' || c == ','; }, ' ');
  std::istringstream stream(list);
  std::vector<double> numbers;
  for (double number = 0; stream >> number;) numbers.push_back(number);
  return numbers;
}

void rates_of(const ConsumerResource& model, const double* x, double* f) {
  const std::size_t species = model.c.size();
  const std::size_t patches = model.fertility.size();
  const std::size_t n = species + 1;
  for (std::size_t k = 0; k < patches; ++k) {
    const double resource = x[k * n + species];
    double eaten = 0;
    for (std::size_t i = 0; i < species; ++i) {
      f[k * n + i] = (model.c[i][k] * resource - 1) * x[k * n + i];
      eaten += model.c[i][k] * x[k * n + i];
    }
    f[k * n + species] = (model.biotic ? resource : 1) * (model.fertility[k] - resource) - eaten * resource;
  }
  for (std::size_t i = 0; i < n; ++i) {
    double mean = 0;
    for (std::size_t k = 0; k < patches; ++k) mean += x[k * n + i];
    mean /= static_cast<double>(patches);
    for (std::size_t k = 0; k < patches; ++k)
      f[k * n + i] += (i < species ? model.alpha : model.beta) * (mean - x[k * n + i]);
  }
}

void jacobian_of(const ConsumerResource& model, const double* x, double* jacobian) {
  const std::size_t species = model.c.size();
  const std::size_t patches = model.fertility.size();
  const std::size_t n = species + 1;
  const auto at = [&](std::size_t row, std::size_t column) -> double& { return jacobian[column * n * patches + row]; };
  for (std::size_t k = 0; k < patches; ++k) {
    const std::size_t r = k * n + species;
    at(r, r) += model.biotic ? model.fertility[k] - 2 * x[r] : -1;
    for (std::size_t i = 0; i < species; ++i) {
      const std::size_t consumer = k * n + i;
      at(consumer, consumer) += model.c[i][k] * x[r] - 1;
      at(consumer, r) += model.c[i][k] * x[consumer];
      at(r, consumer) -= model.c[i][k] * x[r];
      at(r, r) -= model.c[i][k] * x[consumer];
    }
    for (std::size_t i = 0; i < n; ++i) {
      const double rate = i < species ? model.alpha : model.beta;
      at(k * n + i, k * n + i) -= rate;
      for (std::size_t l = 0; l < patches; ++l) at(k * n + i, l * n + i) += rate / static_cast<double>(patches);
    }
  }
}

}  // namespace

ConsumerResource ConsumerResource::read(const std::string& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  ConsumerResource model;
  model.fertility = numbers_of(text.str(), "B");
  for (const double rate : numbers_of(text.str(), "c")) {
    if (model.c.empty() || model.c.back().size() == model.fertility.size()) model.c.emplace_back();
    model.c.back().push_back(rate);
  }
  return model;
}

Ode ConsumerResource::ode() const {
  return {static_cast<int>((c.size() + 1) * fertility.size()),
          [this](const double* x, double* f) { rates_of(*this, x, f); },
          [this](const double* x, double* jacobian) { jacobian_of(*this, x, jacobian); }};
}

std::string ConsumerResource::case_text() const {
  return fmt::format(
      "model = '{}-resource'\npatches = {}\n[sets]\nconsumers = {}\n[parameters]\nc = {}\n{} = {}\nalpha = {}\nbeta = "
      "{}\n",
      biotic ? "biotic" : "abiotic", fertility.size(), c.size(), c, biotic ? "B" : "A", fertility, alpha, beta);
}

std::vector<double> ConsumerResource::start() const {
  std::vector<double> x;
  for (const double resource : fertility) {
    x.insert(x.end(), c.size(), 0.1 / static_cast<double>(c.size()));
    x.push_back(resource);
  }
  return x;
}

}  // namespace metacoex::testing

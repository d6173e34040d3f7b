#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace metacoex::testing {

struct XmlElement {
  std::string tag;
  std::map<std::string, std::string> attributes{};
  std::string text{};  // with that of its children, and entities resolved
};

inline std::string without_entities(const std::string& text) {
  const std::map<std::string, char> entities{
      {"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&#39;", '\''}};
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '<' || (static_cast<unsigned char>(text[i]) < ' ' && text[i] != '\n'))
      throw std::runtime_error("a character that XML forbids, in " + text);
    const std::size_t end = text[i] == '&' ? text.find(';', i) : i;
    plain += text[i] == '&' ? entities.at(text.substr(i, end + 1 - i)) : text[i];
    i = end;
  }
  return plain;
}

/// `tag` is what lies between < and > or />.
inline XmlElement opened_element(std::string tag) {
  XmlElement element{tag.substr(0, tag.find(' '))};
  for (tag.erase(0, element.tag.size()); !tag.empty();) {
    const std::size_t equals = tag.find("=\"");
    const std::size_t end = equals == std::string::npos ? equals : tag.find('"', equals + 2);
    if (tag[0] != ' ' || end == std::string::npos || tag.find(' ', 1) < equals ||
        !element.attributes
             .emplace(tag.substr(1, equals - 1), without_entities(tag.substr(equals + 2, end - equals - 2)))
             .second) {
      throw std::runtime_error("a bad attribute: " + tag);
    }
    tag.erase(0, end + 1);
  }
  return element;
}

/// All elements, in order. Throws unless the document is well formed.
inline std::vector<XmlElement> parse_xml(const std::string& document) {
  std::vector<XmlElement> elements;
  std::vector<std::size_t> open;
  std::size_t at = document.starts_with("<!DOCTYPE html>") ? document.find('\n') : 0;
  for (std::size_t start = document.find('<', at); start != std::string::npos; start = document.find('<', at)) {
    const std::string text = without_entities(document.substr(at, start - at));
    for (const std::size_t parent : open) elements[parent].text += text;
    at = document.find('>', start) + 1;
    if (at == 0) throw std::runtime_error("a tag does not end");
    const std::string tag = document.substr(start + 1, at - start - 2);
    if (tag.starts_with('/')) {
      if (open.empty() || elements[open.back()].tag != tag.substr(1)) throw std::runtime_error("a stray " + tag);
      open.pop_back();
      continue;
    }
    if (open.empty() && !elements.empty()) throw std::runtime_error("a second root");
    elements.push_back(opened_element(tag.substr(0, tag.size() - (tag.ends_with('/') ? 1 : 0))));
    if (!tag.ends_with('/')) open.push_back(elements.size() - 1);
  }
  if (!open.empty() || elements.empty()) throw std::runtime_error("the document does not end");
  return elements;
}

}  // namespace metacoex::testing

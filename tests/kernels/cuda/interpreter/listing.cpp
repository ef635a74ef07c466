#include "tests/kernels/cuda/interpreter/listing.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

namespace interpreter {

NLOHMANN_JSON_SERIALIZE_ENUM(Operand::Kind, {{Operand::Kind::reg, "register"},
                                             {Operand::Kind::predicate, "predicate"},
                                             {Operand::Kind::number, "number"},
                                             {Operand::Kind::constant, "constant"},
                                             {Operand::Kind::address, "address"},
                                             {Operand::Kind::name, "name"}})

void from_json(const nlohmann::json& json, Operand& operand) {
  const auto read = [&](const char* key, auto& member) { member = json.value(key, member); };
  read("kind", operand.kind);
  read("index", operand.index);
  read("value", operand.value);
  read("negated", operand.negated);
  read("inverted", operand.inverted);
  read("absolute", operand.absolute);
  read("bank", operand.bank);
  read("scale", operand.scale);
  read("uniform", operand.uniform);
  read("name", operand.name);
  // As text, since JSON has no infinity.
  operand.real = std::stod(json.value("real", "0"));
}

void from_json(const nlohmann::json& json, Control& control) {
  control = {json.at("stall"), json.at("written"), json.at("read"), json.at("awaited")};
}

void from_json(const nlohmann::json& json, Instruction& instruction) {
  instruction = {json.at("text"),      json.at("guard"),    json.at("opcode"),
                 json.at("modifiers"), json.at("operands"), json.at("control")};
}

void from_json(const nlohmann::json& json, Parameter& parameter) {
  parameter = {json.at("offset"), json.at("size")};
}

void from_json(const nlohmann::json& json, Listing& listing) {
  listing = {json.at("code"), json.at("parameters"), json.at("constants"), json.at("shared_bytes"),
             json.at("registers")};
}

std::map<std::string, Listing> read_listings(const std::string& file) {
  return nlohmann::json::parse(std::ifstream(file));
}

}  // namespace interpreter

// The one text layer, through every reader.

#include <array>
#include <string>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

/// A file, and the arguments that read it as FILE.
struct Sample {
  const char* content;
  const char* arguments;
};

constexpr std::array samples = {
    Sample{"p max 3 2\nn 1 s\nn 3 t\na 1 2 25\na 2 3 30\n", "solve FILE"},
    Sample{R"({"format": "dsfm", "version": 1, "elements": 2, "terms": [
{"type": "modular", "elements": [0, 1], "weights": [-25, 1]}]}
)",
           "solve FILE"},
    Sample{"c roads\np sp 3 2\na 1 2 25\na 2 3 30\n", "hypercut FILE --source 1 --sink 3"},
    Sample{"2 3 1\n25 1 2\n30 2 3\n", "hypercut FILE --format hmetis --source 1 --sink 3"},
    Sample{"a b\nb c é\nc é\n", "hypercut FILE --source a --sink é"},
    Sample{R"({"incidences": [{"edge": 1, "node": "é"},
{"edge": 1, "node": "b"}]}
)",
           "densest FILE"},
    Sample{"1 2 25\n2 3 0.5\n1 3 4\n", "hypercut FILE --source 1 --sink 3"},
    Sample{"a b 25\nb é 30\n", "hypercut FILE --weighted --directed --source a --sink é"},
    Sample{"% asym posweighted\n% 2 3 3\n1 2 25 999\n3 2 30 999\n",
           "hypercut FILE --source 1 --sink 3"},
    Sample{"# FromNodeId ToNodeId Weight\n1 2 25\n2 3 30\n", "hypercut FILE --source 1 --sink 3"},
    Sample{"Source,Target,Type,Weight\na,b,,25\nb,é,Undirected,30\n", "densest FILE"},
    Sample{"1 2 {'weight': 25}\n2 3 {}\n", "densest FILE"},
    Sample{"edge node\ne1 a\ne2 a\ne1 é\ne2 b\n", "densest FILE"},
    Sample{"order_id,items\n7,\"tea,é\"\n8,tea\n", "cover FILE --reward 1.5"},
    Sample{"tea,é,oil\nTrue,False,False\nTrue,True,False\n", "cover FILE --reward 1.5"},
    Sample{"0 25 1\n25 0 0\n1 0 0\n", "densest FILE --format adjacency"},
    Sample{",a,é\na,0,25\né,3,0\n", "hypercut FILE --format adjacency --source a --sink é"},
    Sample{"3 2 1\n2 25\n1 25 3 30\n2 30\n", "densest FILE"},
    Sample{"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 25\n2 3 30\n",
           "hypercut FILE --source 1 --sink 3"},
    Sample{R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml><key id="w" for="edge" attr.name="weight"/>
<graph edgedefault="directed"><node id="a"/><node id="é"/>
<edge source="a" target="é"><data key="w">25</data></edge>
</graph></graphml>
)",
           "hypercut FILE --source a --sink é"},
    Sample{R"({"edge-dict": {"0": ["a", "é"]},
"edge-data": {"0": {"weight": 25}}}
)",
           "densest FILE"},
    Sample{"id,cost,Remarks\n3,3,\n1,-25,cheap\n", "hypercut edges --unary FILE"},
    Sample{"1 2\n2 3\n1 3\n4 5\n", "cover FILE --reward 1.5"},
    Sample{"-25\n0.5\n3\n", "hypercut edges --unary FILE"},
    Sample{"3 3\n1 -25\n", "hypercut edges --unary FILE"},
    Sample{"1\n2\n", "hypercut edges --source @FILE --sink 3"},
    Sample{"7\n7 8\n8\n", "cluster edges --seeds 1 --labels FILE"},
    Sample{"0 25 3\n4 0.5 2\n7 7 1\n", "label edges --costs FILE"},
    Sample{"node,red,green\né,0,25\na,4,0.5\n", "label named --costs FILE"},
    Sample{"MARKOV\n2\n2 2\n1\n2 0 1\n4\n25 1 1 3\n", "map FILE"},
    Sample{"1\n2 0\n", "map datasets/smoothing.uai --evidence FILE"}};

/// Each turns a clean file into another that means the same.
constexpr std::array forms = {
    R"(printf '\xef\xbb\xbf'; cat)",
    "iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t UTF-32",
    R"(sed 's/$/\r/')",
    R"(sed 's/$/\r/' | iconv -f UTF-8 -t UTF-16 | gzip)",
    R"(tr '\n' '\r')",
    R"(tr ' ' '\t')",
    R"(sed 's/^/ /; s/$/ \t /')",
    "head -c -1",
    "echo '```text'; cat; echo '```'",
    "echo; sed G",
    R"(sed '/[{}]/{/"/{s|$| // note|;b}}; /</{s|$|<!-- note -->|;b}; s/$/\t# note/')",
    "sed 's/p max/P MAX/; s/ s$/ S/; s/MARKOV/Markov/; s/modular/Modular/; s/True/TRUE/'",
    "iconv -f UTF-8 -t WINDOWS-1252 | sed 's/ encoding=.UTF-8.//'",
    "sed 's/25/2.5E+1/'",
    "gzip"};

/// All but the times.
std::string answer(const Shell& shell, const std::string& line) {
  const std::string json = shell.solve(line).out;
  return json.substr(0, json.find("\"seconds\"")) + shell.read("answer");
}

TEST_CASE("every text format gives the same answer however it is saved") {
  const Shell shell;
  shell.write("edges", "1,2\n2,3\n");
  shell.write("named", "a é\n");
  for (const Sample& sample : samples) {
    const auto reading = [pattern = std::string(sample.arguments)](const std::string& file) {
      return "dsfm " + std::string(pattern).replace(pattern.find("FILE"), 4, file) + " -o answer";
    };
    shell.write("clean", sample.content);
    const std::string expected = answer(shell, reading("clean"));
    CHECK(answer(shell, "cat clean | " + reading("-")) == expected);
    for (const std::string form : forms) {
      INFO(sample.arguments, " after ", form);
      CHECK(answer(shell, "(" + form + ") <clean >saved; " + reading("saved")) == expected);
    }
  }
}

TEST_CASE("damaged text is refused") {
  const Shell shell;
  shell.check_refuses("gzip <datasets/pipes.max | head -c 40 | dsfm solve -", "cut short");
  shell.check_refuses(R"(printf '\xff\xfep' | dsfm solve -)", "starts like UTF-16LE text");
  shell.check_refuses("dsfm solve datasets/pictures/pear.png", "not a text file");
}

}  // namespace
}  // namespace dsfm::test

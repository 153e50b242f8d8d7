// Lists of ids, columns and labels, as people and their programs write them.

#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/base/words.hpp"
#include "io/graphs/column.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/graphs/node_labels.hpp"
#include "tools/refusals.hpp"

namespace dsfm::io {
namespace {

using test::check_mentions;
using test::check_refused;

NamedLists id_lists(const std::string& content) { return parse_sets(Text({"f", content}), {}); }

std::vector<double> column(const std::string& content) {
  return read_column(Text({"f", content}), Names(1, 3), {.noun = "node", .fallback = 9});
}

/// As "a|b / c|d".
std::string spelled(const NamedLists& read) {
  std::string result;
  for (std::size_t list = 0; list < read.lists.size(); ++list) {
    std::string_view separator = list > 0 ? " / " : "";
    for (const int id : read.lists[list])
      result.append(std::exchange(separator, "|")).append(read.names[id]);
  }
  return result;
}

std::string rows(const std::string& content) { return spelled(id_lists(content)); }

std::string warning_for(const std::string& content) {
  std::string warning;
  static_cast<void>(
      parse_sets(Text({"f", content}), {.warn = [&](const Warning& w) { warning += w.message; }}));
  return warning;
}

/// With the warnings after them.
std::string labels(const std::string& content) {
  std::string warnings;
  const auto warn = [&](const Warning& w) { warnings += " ! " + w.message; };
  const NamedLists read = read_node_labels(Text({"f", content}), Names(1, 3), true, warn);
  return spelled(read) + warnings;
}

TEST_CASE("a short decimal is rounded as any other") {
  for (std::uint64_t digits = 1; digits < 100'000'000'000'000; digits = digits * 3 + 7) {
    const std::string whole = std::to_string(digits);
    for (std::size_t point = 1; point <= whole.size(); ++point) {
      const std::string spelled = std::string(whole).insert(point, ".");
      CHECK(parse_number(spelled) == std::strtod(spelled.c_str(), nullptr));
    }
  }
  CHECK_FALSE(parse_number("1.2.3"));
}

TEST_CASE("ids keep their spelling") {
  CHECK(id_lists("2 4").names.size() == 4);
  CHECK(id_lists("2 0").names[0] == "0");
  CHECK(id_lists("900000000000 7").names[1] == "900000000000");
  CHECK(id_lists("007 7").names.size() == 2);
  CHECK(id_lists("olive oil, salt\nsalt, \"a, \"\"b\"\"\"").names[2] == "a, \"b\"");
  CHECK(id_lists("olive oil\n").names.size() == 2);
  CHECK(id_lists("from,to\n1,2\n2;3,,\n").lists.members == std::vector{0, 1, 1, 2});
  check_refused(id_lists, "1 2 1\n2 3 0.5", "f:2: \"0.5\" is read as an id");
  check_refused(id_lists, "caf\xE9 tea", "not UTF-8");
}

TEST_CASE("the whole file decides what separates names") {
  CHECK(rows("a b\t# note\nb c\n") == "a|b / b|c");
  CHECK(rows("a\tb\nb c\n") == "a|b / b|c");
  CHECK(rows("New York\tRome\nRome\tOslo\n") == "New York|Rome / Rome|Oslo");
  CHECK(rows("1 2,3\n7 Up,tea\n") == "1|2|3 / 7 Up|tea");
  CHECK(rows("Smith, Jo\tDoe, Al\n") == "Smith, Jo|Doe, Al");
  CHECK(rows("Smith, Jo;Doe\nDoe;Roe\n") == "Smith, Jo|Doe / Doe|Roe");
  CHECK(rows("a, b\tc\nc, d\n") == "a|b|c / c|d");
  CHECK(rows("al,#rust\nbo,#go,# two\n") == "al|#rust / bo|#go");
  CHECK(rows("Li, X.;Doe, A.\nDoe, A.;Wu\nRoe, B.\n") == "Li, X.|Doe, A. / Doe, A.|Wu / Roe, B.");
  CHECK(rows("oat milk\ttea\noat milk\ntea\t1,3-diol\n") ==
        "oat milk|tea / oat milk / tea|1,3-diol");
  CHECK(rows("Milch 1,5%;Brot\n") == "Milch 1,5%|Brot");
  CHECK(rows("1,2 #3\nPencil #2,Milk 2 % fat,tea # note\n") == "1|2 / Pencil #2|Milk 2 % fat|tea");
  CHECK(rows("Pencil #2,tea\n") == "Pencil #2|tea");
  CHECK(rows("\"Weird Al\" Y,b\n") == "\"Weird Al\" Y|b");
  CHECK(rows("10.0.0.1,10.0.0.2\n10.0.0.2,+49\n") == "10.0.0.1|10.0.0.2 / 10.0.0.2|+49");
  CHECK(rows("+49,+50\n") == "+49|+50");
  check_mentions(warning_for("a b\tc\nb c\n"), "f:2: it is ambiguous");
  check_mentions(warning_for("Paris,_TX Dallas\nDallas Austin\n"), "f:2: it is ambiguous");
  check_mentions(warning_for("a,b\nb,Ben &amp; Jerry\n"), "f:2: it is ambiguous");
}

TEST_CASE("a header and an index are no ids") {
  CHECK(rows("Source,Target\na,b\n") == "a|b");
  CHECK(rows("Our graph\nsource,target\na,b\n") == "a|b");
  CHECK(rows("from,to,year\n1,2,2019\n") == "1|2");
  CHECK(rows("item1,item2\nmilk,\n") == "milk");
  CHECK(rows("source,target\ntarget,a\n") == "source|target / target|a");
  CHECK(rows("node1,node2\nnode3,node4\n") == "node1|node2 / node3|node4");
  CHECK(rows(",from,to\n0,10,11\n1,11,12\n") == "10|11 / 11|12");
  CHECK(rows(",0,1\n0,a,b\n") == "a|b");
  CHECK(rows("\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n") == "a|b");
  CHECK(rows(",1,2\n3,4,5\n") == "1|2 / 3|4|5");
  CHECK(warning_for("from,to\na,b\n").empty());
  check_mentions(warning_for("left,right\n5,6\n"), "f:1: the header \"left,right\" does not say");
}

TEST_CASE("in a list of sets, weights and attributes are never silently taken as ids") {
  check_refused(id_lists, "source,target,weight\na,b,5\n", "f:1: there is a column \"weight\"");
  check_refused(id_lists, "item1,item2,item3,Weight\n1,2,3,5\n", "there is a column");
  check_refused(id_lists, "a b 1\nb c 0.5\n", "f:2: \"0.5\" is read as an id");
  check_mentions(warning_for("gene1\tgene2\nTP53\tATM\n"), "may be a header");
  CHECK(warning_for("gene1,gene2\ngene2,ATM\n").empty());
  check_refused(id_lists, "1;2;0,5\n", "\"0,5\" is read as an id");
  check_refused(id_lists, "0 1 {'weight': 3}\n", "no brackets or attributes");
  check_refused(id_lists, "(1, 2)\n", "\"(1\" is not an id");
  CHECK(rows("\"(1\",(none),Paris (TX)\n") == "(1|(none)|Paris (TX)");
  check_mentions(warning_for("a b 5\nb c 3\n"), "the field that ends each line");
  check_mentions(warning_for("a,b,NA\nc,d,e\n"), "f:1: \"NA\" is taken as a name");
  check_mentions(warning_for("1,2\n3,n/a\n"), "f:2: \"n/a\" is taken as a name");
  CHECK(warning_for("al,101\nbo,102\n").empty());
}

TEST_CASE("columns of numbers") {
  CHECK(column("cost\n+1\n\n-2.5E0 # two\n.5\n") == std::vector{1.0, -2.5, 0.5});
  CHECK(column("3 -1\n1 4") == std::vector<double>{4, 9, -1});
  CHECK(column("id,cost\n3,1\n") == std::vector<double>{9, 9, 1});
  check_refused(column, "1\n2", "each of the 3 nodes, found 2");
  check_refused(column, "1\nnan\n2", "f:2: the value must be a number");
  check_refused(column, "1x\n1\n2\n3", "f:1: the value must be a number");
  check_refused(column, "1\n1e999\n2", "beyond the limit");
  check_refused(column, "1,5\n2,25\n3,0", "decimal comma");
  check_refused(column, "1\n2,5\n3", "decimals take a point");
  check_refused(column, "id,cost\n1,n/a\n2,3", "f:2: the value must be a number");
  check_refused(column, "1 5\n1 6", "node \"1\" is given twice");
  check_refused(column, "cost\n1,5\n2,25\n3,0", "decimal comma");
  check_refused(column, "id\tcost\n1\t1,500\n", "write decimals with a point");
  check_refused(column, ",0\n0,-5\n1,2\n", "f:2: node \"0\" does not exist; they run from 1 to 3");
  CHECK(column(",cost\n1,5\n2,25\n") == std::vector<double>{5, 25, 9});
  CHECK(column("cost 2024\n1\n2\n3\n") == std::vector<double>{1, 2, 3});
  CHECK(column("Remarks,id,cost,year\n\"a, b\",3,1,2020\n,1,2,2021\n") ==
        std::vector<double>{2, 9, 1});
  CHECK(column(",node,value\n0,2,5\n") == std::vector<double>{9, 5, 9});
  CHECK(column("cost,Remarks\n4,low\n5,\n6,high\n") == std::vector<double>{4, 5, 6});
  check_refused(column, "id,low,high\n1,2,3\n", "either \"low\" or \"high\"");

  const auto by_name = [](const std::string& content) {
    return read_column(Text({"f", content}), id_lists("a b").names, {.noun = "node"});
  };
  check_refused(by_name, "node,cost\na,\nb,1\n", "f:2: the value must be a number");

  const ColumnRules sides{.noun = "node",
                          .allowed = [](double side) { return side == 0 || side == 1; }};
  CHECK(read_column(Text({"f", "1,1\n3,0\n"}), Names(1, 3), sides) == std::vector<double>{1, 0, 0});
}

TEST_CASE("the labels of nodes") {
  CHECK(labels("7\n7,8\n8\n") == "7 / 7|8 / 8");
  CHECK(labels("1\n2\n3\n") == "1 / 2 / 3");
  CHECK(labels("party\n7\n7\n8\n") == "7 / 7 / 8");
  CHECK(labels("Label\nA\nA\nB\n") == "A / A / B");
  CHECK(labels("node,kind\n3,x\n2\n1,y\n") == "y / x");
  check_mentions(labels("A\nA\nB\nB\n"), "there are 3 nodes, and 4 lines");
  check_mentions(labels("New York\nRome\nRome\n"), "f:1: each word is taken as a label");
  check_refused(labels, "node,label\n1,x\n4,y\n2,x\n", "f:3: node \"4\" does not exist");
  CHECK(labels("node,label\n1,x\n1,y\n2,x\n") == "x|y / x");
  const auto by_name = [](const std::string& content) {
    return read_node_labels(Text({"f", content}), id_lists("a b c").names, false, {});
  };
  check_refused(by_name, "b,x\na,y\nC,x\n", "f:3: node \"C\" does not exist");
  check_refused(labels, "A\nB\n", "a line for each node");
}

}  // namespace
}  // namespace dsfm::io

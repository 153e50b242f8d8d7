// The rule that chooses how a text file of rows is read.

#include <cmath>

#include "tools/spelled_graph.hpp"

namespace dsfm::test {
namespace {

using io::GraphFormat;

TEST_CASE("an ordinary list draws no warning") {
  CHECK(spelled_graph("1 2\n1 3\n2 3\n3 3\n") == "1|2 / 1|3 / 2|3 / 3");
  CHECK(spelled_graph("1 2 3\n2 3\n3 4 5 6\n") == "1|2|3 / 2|3 / 3|4|5|6");
  CHECK(spelled_graph("1e+05 7\n100000 8\n") == "100000|7 / 100000|8");
  CHECK(spelled_graph("big team new item\na b\nb c d\n") == "big|team|new|item / a|b / b|c|d");
  CHECK(spelled_graph("a b c\nb c d\n") == "a|b|c / b|c|d");
  CHECK(spelled_graph("u v\nv w\n") == "u|v / v|w");
  CHECK(spelled_graph("# Undirected graph\n# FromNodeId\tToNodeId\n0\t1\n0\t2\n") == "0|1 / 0|2");
  CHECK(spelled_graph("node1,node2,node3\n1,2,3\n2,3,4\n") == "1|2|3 / 2|3|4");
}

TEST_CASE("where two readings are plausible, a line is an edge, and one warning names the option") {
  CHECK(spelled_graph("1 2 3\n2 3 4\n") == "1|2|3 / 2|3|4 ! weighted");
  CHECK(spelled_graph("0 2 1\n2 0 1\n") == "0|2|1 / 2|0|1 ! weighted");
  CHECK(spelled_graph("a b 5\nb c 3\n") == "a|b|5 / b|c|3 ! weighted");
  CHECK(spelled_graph("source target\n1 2 5\n") == "1|2|5 ! weighted");
  CHECK(spelled_graph("1 2 3\n2 3 4\n", {GraphFormat::edges}) == "1|2|3 / 2|3|4");
  CHECK(spelled_graph("1 2 5 1600000000\n") == "1|2|5|1600000000 ! columns");
  CHECK(spelled_graph("1 2\n2 1\n2 3\n3 2\n") == "1|2 / 2|1 / 2|3 / 3|2 ! simple");
  CHECK(spelled_graph("1 2 0.5\n2 1 1.5\n") == "1|2=0.5 / 2|1=1.5 ! directed");
  CHECK(spelled_graph("# A directed graph\n1 2\n2 3\n") == "1|2 / 2|3 ! directed");
  CHECK(spelled_graph("# A directed graph\n1 2\n2 3\n", {.directed = false}) == "1|2 / 2|3");
  CHECK(spelled_graph("# directed: false\n1 2\n2 3\n") == "1|2 / 2|3");
  CHECK(spelled_graph("Source,Target,Type\na,b,Directed\n") == "a|b ! directed");
  CHECK(spelled_graph("0 1 1\n1 0 0\n1 0 0\n") == "0|1 / 1|0 / 1|0 ! format adjacency");
  CHECK(spelled_graph(",1,2,3\n1,0,5,0\n2,5,0,0\n3,0,0,0\n").ends_with("! format adjacency"));
  CHECK(spelled_graph(",c1,c2,x\nc1,0,5,0\nc2,5,0,0\nx,0,0,0\n").ends_with("! format adjacency"));
  CHECK(spelled_graph("0 1 1 0\n1 0 0 1\n") == "0|1 / 1|0 ! format table");
  CHECK(spelled_graph("4 3\n1 2\n2 3\n3 4\n") == "4|3 / 1|2 / 2|3 / 3|4 ! format");
  CHECK(spelled_graph("9 5\n1 2 3\n4 5\n") == "9|5 / 1|2|3 / 4|5 ! format");
  CHECK(spelled_graph("user_id,movie_id\n5,7\n") == "5|7 ! format incidence");
  CHECK(spelled_graph("3\n1 2\n2 3\n") == "3 / 1|2 / 2|3 ! format");
  CHECK(spelled_graph("a -> b\n") == "a|->|b ! columns 1,3");
  check_mentions(spelled_graph("from,to\na,b\n#rust,#go\n"), "f:3: this line is passed over");
  CHECK(spelled_graph("Kunde,Ware\n101,tea\n") == "Kunde|Ware / 101|tea ! columns");
  CHECK(spelled_graph("source,target,value\na,b,5\n") == "a|b ! columns");
  CHECK(spelled_graph("source,target,score\na,b,0.5\n") == "a|b=0.5 ! columns");
}

TEST_CASE("a weight is told by a header, a comment, a fraction or a dictionary") {
  for (const char* content :
       {"source,target,weight\n1,2,5\n2,3,1\n", "Weight;To;From\n5;2;1\n1;3;2\n",
        "from|to|weight\n1|2|5\n2|3|1\n", "year,author1,author2,weight\n2020,1,2,5\n2021,2,3,1\n",
        "u v w\n1 2 5\n2 3 1\n", "# FromNodeId\tToNodeId\tWeight\n1\t2\t5\n2\t3 1\n",
        "% columns: from to weight\n1 2 5\n2 3 1\n", "% sym positive\n1 2 5 1600\n2\t3 1 1700\n",
        "1 2 5.0\n2 3 1.0\n", "0,1,2\n1,2,5.0\n2,3,1.0\n", "from to weight\n1 1 2 5\n2 2 3 1\n",
        "1 2 {'weight': 5}\n2 3 {}\n", "1,2,{'capacity': 5}\n2,3,{'capacity': 1}\n",
        "1 2 {'a': 'x, y: }', 'b': {'weight': 9}, 'weight': np.float64(5.0)}\n2 3 {'b': 1}\n",
        ",gene_a,gene_b,weight\n0,1,2,5\n1,2,3,1\n",
        "\"from\" \"to\" \"weight\"\n\"1\" 1 2 5\n\"2\" 2 3 1\n",
        "Roads,,\n,,\nFrom city,To city,Cost (EUR)\n1,2,5\n,,\n2,3,1\n",
        "from,to,weight\n1,2,5\nfrom,to,weight\n2,3,1\n",
        "Id,Remarks,src,dst,time,weight\n7,\"a, \"\"b\"\"\n# c\",1,2,1600,5\n8,,2,3,1700,1\n"}) {
    INFO(content);
    CHECK(spelled_graph(content) == "1|2=5 / 2|3");
  }
  CHECK(spelled_graph("1 2 1\n2 3 1e-5\n3 4 inf\n") == "1|2 / 2|3=1e-05 / 3|4=inf");
  CHECK(spelled_graph("New York\tRome\t0.5\n") == "New York|Rome=0.5");
  CHECK(spelled_graph("source,target,capacity\nsource,a,5\na,target,2\n") ==
        "source|a=5 / a|target=2");
  CHECK(spelled_graph("1,2,3.0\n1,3,\n") == "1|2|3 / 1|3");

  CHECK(spelled_graph("1 2 0.5\n2 3 4.\n3\t4 05\n4 5 .5\n5 6 1234567890\n6 07 2\n7 8 1.5\n") ==
        "1|2=0.5 / 2|3=4 / 3|4=5 / 4|5=0.5 / 5|6=1234567890 / 6|07=2 / 7|8=1.5");

  std::string late;
  for (int line = 0; line < 3000; ++line) late += "1 2 3\n";
  CHECK(spelled_graph(late + "1 2 0.5\n").ends_with("1|2=3 / 1|2=0.5"));
}

TEST_CASE("a row that does not fit its table is refused") {
  const std::string header = "source,target,weight\na,b,1\n";
  check_graph_refused(header + "a,c\n", "f:3: the weight is missing");
  check_graph_refused(header + ",c,1\n", "f:3: an end is missing");
  check_graph_refused(header + "a,c,0,5\n", "f:3: the line has 4 cells, where the table has 3");
  check_graph_refused(header + "a,c,-1\n", "f:3: the weight is -1");
  check_graph_refused(header + "a,c,nan\n", "f:3: the weight must be a number");
  check_graph_refused(header + "a,c,1e999\n", "beyond the limit");
  check_graph_refused(header + "\"a,c,1\nb,c,1\n", "f:3: a quotation mark is not closed");
  check_graph_refused("# u v w\n1 2\n2 3 5\n", "f:2: the weight is missing");
  check_graph_refused("edge,node\ne,\n", "no row has a member");
  check_graph_refused("source,target,weight\n", "the file has no edges");
  for (const char* content : {"a;b;0,5\n", "1\t2\t0,5\n", "1 2 0,5\n"})
    CHECK(spelled_graph(content).ends_with("=0.5"));
  check_graph_refused("1\t2\t1,500\n", "write decimals with a point");
  check_graph_refused("1 2 {'weight': 5\n", "f:1: \"{'weight': 5\" is not a dictionary");
  check_graph_refused("1 2 {'weight': 'x'}\n", "the weight must be a number");
  check_graph_refused("1 2 5\n2 3\n", "f:2: the weight is missing", {.weighted = true});
  check_graph_refused("1 2\n1 2 3 4\n", "f:2: the line has 4 cells", {GraphFormat::graph});
  check_graph_refused("0 0.5 1\n0.5 0 1\n1 1 0\n", "cannot be a fraction");
}

TEST_CASE("the options override the file") {
  CHECK(spelled_graph("1 2 5 1600\n", {.weighted = true}) == "1|2=5");
  CHECK(spelled_graph("x,y,z\na,b,5\n", {.weighted = true}) == "a|b=5");
  CHECK(spelled_graph("1 2 5 7\n", {.columns = {"2", "1", "4"}}) == "2|1=7");
  CHECK(spelled_graph("from,to,weight\n1,2,5\n", {.columns = {"FROM", "2"}}) == "1|2");
  CHECK(spelled_graph("p,q\nal,bo\n", {.columns = {"q", "p"}}) == "bo|al");
  CHECK(spelled_graph("1 2 {'km': 7}\n", {.columns = {"1", "2", "km"}}) == "1|2=7");
  CHECK(spelled_graph("% sym signed\n1 2 -1\n", {.weight = HUGE_VAL}) == "1|2=inf");
  CHECK(spelled_graph("1 2\n2 1\n", {.directed = true}) == "1>2 / 2>1");
  CHECK(spelled_graph("% asym unweighted\n1 2\n", {.directed = false}) == "1|2");
  CHECK(spelled_graph("1 2\n3 3\n2 1\n3 3\n2 3\n1 2\n", {.simple = true}) == "1|2 / 3 / 2|3");
  CHECK(spelled_graph("1 2\n2 3\n2 1\n2 3\n", {.directed = true, .simple = true}) == "1|2 / 2>3");
  check_graph_refused("1 2 5\n# c\n2 1 6\n", "f:3: the pair of \"1\" and \"2\" has the weight 6",
                      {.weighted = true, .simple = true});
  check_graph_refused("1 2\n2 3 4\n", "f:2: an arc has two ends", {.directed = true});
  check_graph_refused("from,to\n1,2\n", "f:1: there is no column \"km\"",
                      {.columns = {"1", "2", "km"}});
  check_graph_refused("1 2\n", "there are 2, counted from 1", {.columns = {"1", "3"}});
  check_error<std::invalid_argument>("has no columns", [] {
    return spelled_graph("1 2\n", {.format = GraphFormat::metis, .columns = {"1", "2"}});
  });
}

TEST_CASE("KONECT's first line gives directions, and separate ids") {
  CHECK(spelled_graph("% asym posweighted\n% 2 2 2\n1 2 5\n2 1 5\n") == "1>2=5 / 2>1=5");
  CHECK(spelled_graph("% bip unweighted\n1 1\n2 1\n") == "1|3 / 2|3");
  CHECK(spelled_graph("% bip unweighted\n% 2 5 1\n1 1\n2 1\n") == "1|6 / 2|6");
  CHECK(spelled_graph("% sym unweighted\n1 2\n1 2\n") == "1|2 / 1|2");
  check_graph_refused("% bip unweighted\n% 1 99999999999 1\n1 1\n", "more nodes than the limit");
}

TEST_CASE("sets may be a row a member, a row a set, or a table") {
  for (const char* content :
       {"order_id,product\n7,tea\n8,tea\n7,oat milk\n7,tea\n",
        "Date,Item,Quantity,Invoice No\n1,tea,2,7\n1,oat milk,1,7\n2,tea,1,8\n",
        "TID\tItems\nT1\ttea, oat milk\nT2\ttea\n", "user,item\nal,tea\nal,oat milk\nbo,tea\n",
        "edges,nodes\ne,tea\ne,oat milk\nf,tea\n", "order_id,items\n7,\"tea, oat milk\"\n8,tea\n",
        "name,members,Remarks\na,tea|oat milk,x y\nb,tea,\n", "id,items\n7,tea,oat milk\n8,tea\n",
        ",order,items\n0,7,\"['tea', 'oat milk']\"\n1,8,['tea']\n",
        "order_id,item1,item2\n7,tea,oat milk\n8,tea,\n", "tea,oat milk,oil\n1,1,0\n1,,0\n",
        "tea,Remarks,oat milk,,oil\n1,to go,1,,0\n1,,0,,0\n",
        "order,tea,oat milk,oil\n7,True,TRUE,false\n8,1.0,0.0,0\n"}) {
    INFO(content);
    CHECK(spelled_graph(content) == "tea|oat milk / tea");
  }
  CHECK(spelled_graph("e a\nf b\ne c\n", {GraphFormat::incidence}) == "a|c / b");
  CHECK(spelled_graph("e: a b\nf: b\n", {GraphFormat::named}) == "a|b / b");
  CHECK(spelled_graph("e: a, b\nf: b\n", {GraphFormat::named}) == "a|b / b");
  CHECK(spelled_graph("0 1 1\n1 0 0\n", {GraphFormat::table}) == "2|3 / 1");
  CHECK(spelled_graph("order,item,cost\n7,a,2\n7,b,\n") == "a|b");
  CHECK(spelled_graph("edge,node,weight\ne,a,2\ne,b,2\n") == "a|b=2");
  CHECK(spelled_graph("edge,node,weight\ne,a,2\ne,b,3\n") == "a|b ! columns");
  CHECK(spelled_graph("a,b\n0,1\n1,0\n") == "b / a ! format adjacency");
  check_graph_refused("a,b\n0,1\n1,2\n", "f:3: a cell must be 0, 1", {GraphFormat::table});
  check_graph_refused("a,b,a\n0,1,1\n", "two columns have the name \"a\"");
}

TEST_CASE("an adjacency matrix is directed unless it is symmetric") {
  const io::GraphOptions adjacency{GraphFormat::adjacency};
  CHECK(spelled_graph("0 2\n2 3\n", adjacency) == "1|2=2 / 2=3");
  CHECK(spelled_graph("0 2\n3 0\n", adjacency) == "1>2=2 / 2>1=3");
  for (const char* content : {",a,b\na,0,2\nb,2,0\n", "a,b\n0,2\n2,0\n", "a b\na 0 2\nb 2 0\n",
                              "node\ta\tb\na\t\t2\nb\t2\t\n", "a 0 2\nb 2 0\n"}) {
    INFO(content);
    CHECK(spelled_graph(content, adjacency) == "a|b=2");
  }
  CHECK(spelled_graph(",0,1\n0,0,2\n1,2,0\n", adjacency) == "0|1=2");
  check_graph_refused("0 1 1\n1 0 1\n", "2 rows and 3 columns", adjacency);
  check_graph_refused("0 1 1\n1 0 1\n1 1\n", "f:3: the matrix has 3 rows", adjacency);
  check_graph_refused(",a,b\na,0,2\nc,2,0\n", "f:3: row 2 is \"c\"", adjacency);
}

TEST_CASE("names in a legacy encoding") {
  CHECK(spelled_graph("caf\xE9 \x80\n") == "café|€ ! encoding");
  CHECK(spelled_graph("\xE4\xE0 a\n", {.encoding = "Windows-1251"}) == "да|a");
  CHECK(spelled_graph("да a\n", {.encoding = "Windows-1251"}) == "да|a");
  CHECK(spelled_graph("# caf\xE9\né a\n") == "é|a");
  check_graph_refused("é a\ncaf\xE9 a\n", "f:2: this line is not UTF-8");
  check_graph_refused("a \x81\n", "f:1: the text is not UTF-8, nor \"Windows-1252\"");
  check_error<std::invalid_argument>("there is no encoding",
                                     [] { return spelled_graph("a b\n", {.encoding = "none"}); });
}

}  // namespace
}  // namespace dsfm::test

#include <gmock/gmock.h>

#include <sofm/io.hpp>

#include "tests/support/files.hpp"

namespace sofm::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Json, ReadsPointsAsJsonAndPythonWriteThem) {
  for (
      const char* const text : {
          "[[0.5, 2], [-3.25, 40], [7, 1.5]]",
          "\uFEFF# stops\npoints = [(0.5, 2),  # depot\n (-3.25, 40), (7, 1.5),]\n",
          "[[ 0.5   2.  ]\n [-3.25 40.  ]\n [ 7.    1.5 ]]",
          "array([[0.5, 2.], [-3.25, 4e1], [7., 1.5]], dtype=float32)",
          "[(np.float64(0.5), np.int64(2)), (-3.25, 40), array([7, 1.5])]",
          "```json\n[[0.5, 2], [-3.25, 40], [7, 1.5]]\n```\n",
          "(0.5, 2)\n(-3.25, 40)\n(7, 1.5)\n",
          R"([('A', (0.5, 2)), ('it\'s', (-3.25, 40)), ("C", (7, 1.5))])",
          "{'A': (0.5, 2), 'B': (-3.25, 40), 'C': (7, 1.5)}",
          "{'Depot': (0.5, 2), 'Gate X': (-3.25, 40), 'Gate Y': (7, 1.5)}",
          "{0: [0.5, 2], 1: [-3.25, 40], 2: [7, 1.5]}",
          R"([["y","x"],[2,0.5],[40,-3.25],[1.5,7]])",
          "[{'y': 2, 'x': 0.5, 'a': True}, {'x': -3.25, 'y': 40, 'b': None}, {'x': 7, 'y': 1.5}]",
          R"({"A":{"x":0.5,"y":2},"B":{"x":-3.25,"y":40},"C":{"x":7,"y":1.5}})",
          R"({"y":[2,40,1.5],"x":[0.5,-3.25,7]})",
          R"({"x":{"0":0.5,"1":-3.25,"2":7},"y":{"0":2,"1":40,"2":1.5}})",
          R"({"columns":["y","x"],"index":[0,1,2],"data":[[2,0.5],[40,-3.25],[1.5,7]]})",
          R"({"name":"a","cities":[{"id":4,"pos":[0.5,2]},{"id":5,"pos":[-3.25,400e-1]},{"id":6,"pos":[7,1.5]}]})",
          "[id],x,y\n1,0.5,2\n2,-3.25,40\n3,7,1.5\n",
          "[1] 0.5 2\n[2] -3.25 40\n[3] 7 1.5\n",
          "<id>,x,y\n1,0.5,2\n2,-3.25,40\n3,7,1.5\n",
      }) {
    ASSERT_EQ(refusal(text), "accepted") << text;
    EXPECT_EQ(parse(text).instance().coordinates(), (Numbers{0.5, 2, -3.25, 40, 7, 1.5})) << text;
  }
}

TEST(Json, KeepsLabelsAsText) {
  const Document document =
      parse(R"([{"name":"# a,\"b\"\n\u00e9\ud83d\ude00","id":"007","x":1,"y":2}])");
  EXPECT_EQ(document.label(0), "# a,\"b\"\né😀");
  EXPECT_EQ(document.id(0), "007");
  EXPECT_THAT(parse("[('K\xF6ln', 1.5, 2)]").notices(), ElementsAre(HasSubstr("Windows-1252")));
}

TEST(Json, ReadsTheTablesOfRoutingServers) {
  const char* const both = R"({"distances":[[0,30],[40,0]],"durations":[[0,3],[4,0]]})";
  for (
      const char* const text :
      {both, R"({"locations":[[1,2],[3,4]],"matrices":{"car":{"travelTimes":[[0,3],[4,0]]}}})",
       R"({"distance_matrix":[[0,3],[4,0]],"depot":0})",
       R"({"sources_to_targets":[[{"time":0},{"time":3}],[{"time":4},{"time":0}]]})",
       R"({"rows":[{"elements":[{"duration":{"value":0}},{"duration":{"value":3}}]},{"elements":[{"duration":{"value":4}},{}]}]})"})
    EXPECT_EQ(parse(text).instance().weights(), (Numbers{0, 3, 4, 0})) << text;
  EXPECT_THAT(parse(both).notices(), ElementsAre(HasSubstr("--columns distances")));
  EXPECT_EQ(parse(both, with_columns({"distances"})).instance().distance(0, 1), 30);
}

TEST(Json, MatchesTheRowsOfASplitFrameByItsIndex) {
  EXPECT_EQ(parse(R"({"columns":["A","B"],"index":["B","A"],"data":[[4,0],[0,3]]})", as_matrix())
                .instance()
                .weights(),
            (Numbers{0, 4, 3, 0}));
}

TEST(Json, SaysWhatItPassesOverOrAssumes) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {R"({"matrix":[[0,1],[1,0]],"num_vehicles":2,"time_windows":[[0,5],[7,9]]})",
       "num_vehicles, time_windows"},
      {R"({"depot":{"x":0,"y":0},"stops":[{"x":1,"y":2}]})", "not depot"},
      {R"([{"location":[11.5625,48.1875]},{"location":[11.3125,48.0625]}])",
       "longitude was taken to come first"},
      {R"({"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2]},{"type":"Polygon","coordinates":[[]]}]})",
       "Polygon"},
      {R"({"type":"Point","coordinates":[5e5,2e5],"crs":{"properties":{"name":"EPSG:27700"}}})",
       "in a plane"},
      {R"(<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>)", "tracks"},
      {R"(<gpx><wpt lat="1" lon="2"/><rte><rtept lat="3" lon="4"/></rte></gpx>)", "other points"}};
  for (const auto& [text, words] : cases)
    EXPECT_THAT(parse(text).notices(), ElementsAre(HasSubstr(words))) << text;
}

TEST(Converted, NameThePlaceAndCauseOfAFault) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"[[1,2],\n[3,4]", "line 2: the JSON is cut short"},
      {"[[1,2],\n[3,x]]", R"(line 2: "x" is neither)"},
      {"[[1,2],[3 4,5]]", "a comma is missing"},
      {R"([{"x":1,"y"}])", "line 1: the JSON is broken"},
      {"[[1 2]\n ...\n [3 4]]", "line 2: the list was shortened"},
      {"[[null,null],[1,2],[3,4]]", "item 1"},
      {"[[1,2],[],[3,4]]", "item 2: it is empty"},
      {R"([{"name":"a\nb","x":1,"y":2},{"x":3}])", "item 2: there is no value"},
      {R"({"x":[1,2],"y":[3]})", "same rows"},
      {"[0,2,1]", "single value"},
      {R"({"length":3,"tour":[0,1]})", "solved tour"},
      {R"({"a":[[1,2]],"b":[[3,4]]})", "which of the lists a, b"},
      {R"({"code":"TooBig","message":"Too many"})", "Too many"},
      {R"({"durations":[[0,1],[1,0]],"sources":["A","B"],"destinations":["C","D"]})", "differ"},
      {R"({"type":"FeatureCollection","features":[{"type":"Feature","geometry":null}]})",
       "feature 1: it has no position"},
      {R"({"type":"LineString","coordinates":[[1,2],[3,4]]})", "no points"},
      {"<gpx>\n<wpt lat='1' lon='2'>\n</gpx>", "line 3: the XML is broken"},
      {"<gpx><wpt lat='1' lon='2'/><wpt lat='1'/></gpx>", "waypoint 2: there is no value"},
      {"<kml><Placemark><address>Elm</address></Placemark></kml>",
       "placemark 1: it has no coordinates"},
      {"<kml><Placemark><Point><coordinates>1,5,2,5</coordinates></Point></Placemark></kml>",
       "not a longitude"},
      {"<kml><Placemark><Point><coordinates>1,5 2,5</coordinates></Point></Placemark></kml>",
       "not a longitude"},
      {"[[0,0],[3,4],[6,1],[]]", "item 4: it is empty"},
      {"<svg/>", "only GPX and KML"}};
  for (const auto& [text, words] : cases) EXPECT_THAT(refusal(text), HasSubstr(words)) << text;
}

TEST(Converted, OpenNoEntity) {
  ScratchFolder folder;
  const std::string secret = folder.add("secret", "1").string();
  EXPECT_THAT(refusal("<!DOCTYPE gpx [<!ENTITY e SYSTEM '" + secret +
                      "'>]><gpx><wpt lat='1' lon='2'><name>&e;</name></wpt></gpx>"),
              HasSubstr("entities"));
  const std::string declarations = folder.add("dtd", "<!ENTITY e 'read'>").string();
  EXPECT_EQ(parse("<!DOCTYPE gpx SYSTEM '" + declarations +
                  "'><gpx><wpt lat='1' lon='2'><name>&e;</name></wpt></gpx>")
                .label(0),
            "&e;");
}

TEST(Converted, AreRefusedAtTheirLimits) {
  const auto repeated = [](std::string_view piece, int count) {
    std::string text;
    for (int copy = 0; copy < count; ++copy) text += piece;
    return text;
  };
  EXPECT_THAT(refusal(repeated("[", 100'000)), HasSubstr("deeper than the limit of 64"));
  EXPECT_THAT(refusal("<gpx>" + repeated("<a>", 100'000) + repeated("</a>", 100'000) + "</gpx>"),
              HasSubstr("deeper than the limit of 64"));
  EXPECT_THAT(refusal("<gpx>" + repeated("<a/>", 5'000'000)), HasSubstr("limit of 5000000"));
  EXPECT_THAT(refusal("[0" + std::string(40'000'001, ',')), HasSubstr("limit of 40000000"));
  std::string fields = "[";
  for (int field = 0; field < 5000; ++field) fields += "{\"f" + std::to_string(field) + "\":1},";
  EXPECT_THAT(refusal(fields + "]"), HasSubstr("limit of 4096"));

  ScratchFolder folder;
  for (const auto& [start, words] :
       {std::pair{"[[1,2]", "256 MiB for JSON"}, {"<gpx>", "128 MiB for XML"}}) {
    const std::filesystem::path file = folder.add("large", start);
    resize_file(file, 300 << 20);
    EXPECT_THAT([&] { read_document(file); }, testing::ThrowsMessage<InputError>(HasSubstr(words)));
  }
}

}  // namespace
}  // namespace sofm::test

#include <gmock/gmock.h>

#include <sstream>

#include <sofm/io.hpp>

#include "tests/support/files.hpp"

namespace sofm::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

void expect_two_places(const std::string& text, const ReadOptions& options = {}) {
  SCOPED_TRACE(text);
  ASSERT_EQ(refusal(text, options), "accepted");
  const Document document = parse(text, options);
  EXPECT_EQ(document.instance().metric(), Metric::haversine);
  EXPECT_THAT(document.instance().coordinates(),
              Pointwise(DoubleNear(1e-12), Numbers{48.1875, -11.5625, 47.0625, -12.3125}));
  EXPECT_THAT(document.notices(), IsEmpty());
  EXPECT_EQ(document.label(1), "B");
  for (const Format format : {Format::csv, Format::geojson, Format::gpx}) {
    std::istringstream route(written(format, document, {1, 0}));
    EXPECT_EQ(parse(route.str(), format == Format::csv ? options : ReadOptions{}).label(0), "B")
        << route.str();
    EXPECT_EQ(read_tour(route, "route", document), (Tour{1, 0}));
  }
}

TEST(Places, AreReadFromOneCell) {
  for (const char* const text : {
           "name,a,b,point\nA,1,2,\"(48.1875, -11.5625)\"\nB,3,4,\"(47.0625, -12.3125)\"\n",
           "name;where\nA;48.1875,-11.5625\nB;47.0625,-12.3125\n",
           "name;gps\nA;48,1875, -11,5625\nB;47,0625, -12,3125\n",
           "name,at\nA,48° 11.25′ -11° 33.75′\nB,\"1 Elm St\n(47.0625, -12.3125)\"\n",
           "name,lon_lat\nA,-11.5625 48.1875\nB,-12.3125 47.0625\n",
           "name\tplace\nA\t48°11'15\"N 11°33'45\"W\nB\tW 12° 18.75 N 47° 03.75\n",
           "n,g\nA,SRID=4326;POINT(-11.5625 48.1875)\nB,SRID=4326;POINT Z (-12.3125 47.0625 9)\n",
           "A,\"geo:48.1875,-11.5625\"\nB,\"geo:47.0625,-12.3125\"\n",
       })
    expect_two_places(text);
  expect_two_places("name,p\nA,\"-11.5625,48.1875\"\nB,\"-12.3125,47.0625\"\n",
                    with_columns({"p:2", "p:1"}));
}

TEST(Places, AreReadFromMinutesAndHemispheres) {
  for (const char* const text : {
           "name,lat,lon\nA,N 48° 11.25,W 011° 33.75\nB,N47 03.75,W12 18.75\n",
           "name,lat,lon\nA,48 11 15 N,11 33 45 W\nB,47 3 45 N,12 18 45 W\n",
           "name,lat,lon\nA,48:11:15,-11:33:45\nB,47:03:45N,12:18:45W\n",
           "name,lat,lon\nA,48-11-15N,11-33-45W\nB,47-03.75N,12-18.75W\n",
           "name,lat,ns,lon,ew\nA,48.1875,N,11.5625,W\nB,47.0625,north,12.3125,West\n",
           "GPSLongitudeRef,GPSLatitude,GPSLongitude,f\nW,48.1875,11.5625,A\nW,47.0625,12.3125,B\n",
           "A,11.5625,W,48.1875,N\nB,12.3125,W,47.0625,N\n",
           "n,LatD,LatM,LatS,LonD,LonM,LonS,EW\nA,48,11,15,11,33,45,W\nB,47,3,45,12,18,45,W\n",
           "name,Latitude,,Longitude,\nA,48,11.25,-11,33.75\nB,47,3.75,-12,18.75\n",
           "name,lat,lon,hemisphere\nA,48.1875,-11.5625,N\nB,47.0625,-12.3125,N\n",
           "name,region,lat,lon\nA,South,48.1875,-11.5625\nB,South,47.0625,-12.3125\n",
       })
    expect_two_places(text);
  EXPECT_THAT(refusal("lat,lon\n52.37,4.90\n53.35,6.26-\n"), HasSubstr(R"(line 3: "6.26-")"));
  EXPECT_THAT(refusal("lat,N/S,lon,E/W\n1,N,2,O\n"), HasSubstr(R"(line 2: "O" in column "E/W")"));
  EXPECT_THAT(refusal("lat,LatRef,lon,LonRef\n1.5,S,2,O\n"), HasSubstr("hemisphere"));
  EXPECT_THAT(refusal("lat,N/S,lon,E/W\n-1,N,2,E\n"), HasSubstr("hemisphere"));
}

TEST(Places, InOneCellStayInThePlaneUnlessTheyLookLikeDegrees) {
  const Document tuples = parse("name,point\nA,\"(3, 4)\"\nB,\"(300.5, 2)\"\n");
  EXPECT_EQ(tuples.instance().metric(), Metric::euclidean);
  EXPECT_EQ(tuples.instance().coordinates(), (Numbers{3, 4, 300.5, 2}));
  EXPECT_THAT(parse("POINT (1.5 2)\nPOINT (3 4)\n").notices(),
              ElementsAre(HasSubstr("--metric haversine")));
  EXPECT_EQ(parse("\"(0, 1)\",5.5,6\n\"(0, 2)\",7.5,8\n").instance().coordinates(),
            (Numbers{5.5, 6, 7.5, 8}));
}

TEST(Places, ChangeTheirAnglesOverIfALatitudeIsImpossible) {
  std::string text = "lat,lon\n";
  for (int row = 0; row < 2000; ++row) text += "80,20\n";
  const ReadOptions lon_first = with_columns({"lon", "lat"});
  EXPECT_EQ(parse(text, lon_first).instance().coordinates().front(), 80);
  EXPECT_THAT(parse(text, lon_first).notices(), ElementsAre(HasSubstr("by its name")));
  text += "100,20\n";
  EXPECT_THAT(refusal(text), HasSubstr("--columns lon,lat"));
  EXPECT_EQ(parse(text, lon_first).instance().coordinates().front(), 20);
  EXPECT_THAT(parse(text, lon_first).notices(), IsEmpty());
}

TEST(Places, ThatCannotBeReadAreNeverReplacedByOtherNumbers) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"name,geohash,a,b\nA,u281z,1.5,2\nB,u282b,3.5,4\n", "geohash"},
      {"shape,a,b\n\"LINESTRING (1 2, 3 4)\",1.5,2\n", "shape"},
      {"link,a,b\nmaps/@48.1875;11.5625;9z,1.5,2\n", "link"},
      {"stop_lat,stop_lon,a,b\n48d11m,11d33m,1.5,2\n", "stop_lat, stop_lon"},
      {"pickup,dropoff\n\"1.5,2.5\",\"3.5,4.5\"\n", "--columns"},
      {"name,street,floor,boxes\nA,Elm,1,2\nB,Oak,3,4\n", "addresses"},
      {"12 Main St, Springfield, IL 62704\n9 Elm Road, Peoria, IL 61602\n", "addresses"},
      {"name,address\nA,Elm\nB,Oak\n", "addresses"},
      {"p sp 2 1\na 1 2 5\n", "DIMACS"},
      {"0 1 {'weight': 5}\n", "NetworkX"},
      {"city_x,city_y,dist\n1,2,5\n1,3,7\n2,3,9\n3,4,1\n", "--pairs"},
      {"RUNS = 1\nPROBLEM_FILE = a.tsp\n", "parameters for LKH"},
      {"G21\nG0 X1 Y2\nG1 X3.5 Y4 F100\n", "G-code"},
      {"  0\nSECTION\n  2\nHEADER\n", "DXF"}};
  for (const auto& [text, words] : cases) EXPECT_THAT(refusal(text), HasSubstr(words)) << text;
}

TEST(Notices, AreNotGivenForOrdinaryFiles) {
  for (const char* const text :
       {"x,y\n0.12345,0.9876\n0.54321,0.1234\n0.7777,0.3333\n",
        "x,y\n120.25,60.5\n121.75,61.25\n122.5,60.75\n",
        "x (mm),y (mm)\n120.2512,60.5123\n121.7512,61.2512\n122.5123,60.7512\n",
        "x,y\n12.2512,60.5123\n81.7512,1.2512\n2.5123,30.7512\n", "lat,lon\n0,0\n0.5,1\n1,1\n",
        "name,lat,lon,latest_visit\nA,1,2,May\n", "name,x,y,time,demand\nA,1,2,3,4\n",
        "0,1\n1,1\n2,0\n3,5\n",
        "SALESMEN: 1\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0.5\n2 30 0\n3 9 9\n"})
    EXPECT_THAT(parse(text).notices(), IsEmpty()) << text;
}

TEST(Notices, ForDegreesNameTheOrderIfItIsNotTheUsualOne) {
  EXPECT_THAT(parse("121.2658,60.2227\n121.5343,60.1144\n120.4367,60.4507\n").notices(),
              ElementsAre(HasSubstr("--metric haversine --columns 2,1")));
}

TEST(Places, WithAHeightHaveTheLongitudeFirst) {
  const Document document = parse("A,\"13.4051,52.5201,0\"\nB,\"11.5821,48.1351,0\"\n");
  EXPECT_EQ(document.instance().coordinates().front(), 52.5201);
  EXPECT_THAT(document.notices(), ElementsAre(HasSubstr("--columns 2:1,2:2")));
}

TEST(Places, InGridMetresAreTakenBesideAddressesAndDays) {
  EXPECT_EQ(parse("address,e,n\nElm,12,30\n").instance().coordinates(), (Numbers{12, 30}));
  EXPECT_EQ(parse("address,E,N,from,to\nElm,530120,180450,Mon,Fri\nOak,531900,181200,Tue,Fri\n")
                .instance()
                .coordinates()
                .front(),
            530120);
}

TEST(Labels, ComeFromAColumnThatTellsTheStopsApart) {
  EXPECT_EQ(parse("county_name,site,x,y\nKent,A,0,0\nKent,B,1,1\nKent,C,2,2\n").label(2), "C");
  EXPECT_EQ(parse("city,shop,x,y\nRome,A,0,0\nRome,B,1,1\nBari,C,2,2\nBari,C,3,3\n").label(1), "B");
  EXPECT_EQ(parse("note,name,x,y\np,A,0,0\nq,B,1,1\nr,B,2,2\n").label(0), "A");
  EXPECT_EQ(parse("kind,x,y\nshop,0,0\nshop,1,1\nshop,2,2\n").label(2), "3");
}

TEST(Labels, LeaveACityToBeFoundByTheNameThatTheyDisplaced) {
  const Document document =
      parse("name,street,x,y\nAldi,A,0,0\nAldi,B,1,1\nDepot,C,2,2\nAldi,D,3,3\nAldi,E,4,4\n");
  EXPECT_EQ(document.label(2), "C");
  EXPECT_EQ(document.find_city("Depot"), 2);
  EXPECT_THROW(static_cast<void>(document.find_city("Aldi")), InputError);
}

TEST(Places, AreReadFromGeoJsonGpxAndKml) {
  for (
      const char* const text : {
          R"({"features":[{"geometry":{"coordinates":[-11.5625,48.1875,5],"type":"Point"},"properties":{"racks":1,"name":"A"}},
               {"properties":{"name":"B","extra":[1]},"geometry":{"type":"MultiPoint","coordinates":[[-12.3125,47.0625]]}}],"type":"FeatureCollection"})",
          R"({"type":"Feature","id":"A","geometry":{"type":"Point","coordinates":[-11.5625,48.1875]}}
              {"type":"Feature","id":"B","geometry":{"type":"Point","coordinates":[-12.3125,47.0625]}})",
          R"([{"name":"A","at":{"lng":-11.5625,"lat":48.1875}},{"name":"B","at":{"lat":"47.0625","lng":-12.3125}}])",
          R"(<gpx><wpt lon="-11.5625" lat="48.1875"><name>A</name></wpt><wpt lat="47.0625" lon="-12.3125"><name><![CDATA[B]]></name></wpt></gpx>)",
          R"(<?xml version="1.0"?><g:gpx><g:rte><g:rtept lon="-11.5625" lat="48.1875"/><g:rtept lat="47.0625" lon="-12.3125"><g:name>&#66;</g:name></g:rtept><g:rtept lon="-11.5625" lat="48.1875"/></g:rte></g:gpx>)",
          R"(<kml><Folder><Placemark><name>A</name><Point><coordinates>-11.5625, 48.1875</coordinates></Point></Placemark></Folder>
              <Placemark><name>B</name><MultiGeometry><Point><coordinates>-12.3125,47.0625,0</coordinates></Point></MultiGeometry></Placemark></kml>)",
      })
    expect_two_places(text);
}

TEST(Places, OfAGeometryTakeNoSignFromItsProperties) {
  const Document document = parse(
      R"({"type":"Feature","properties":{"hemisphere":"S"},"geometry":{"type":"Point","coordinates":[1,2]}})");
  EXPECT_EQ(document.instance().coordinates(), (Numbers{2, 1}));
}

TEST(Places, AtOneSpotAreToldApartByTheirLabelsInARoute) {
  const Document document = parse("name,lat,lon\nA,1,2\nB,1,2\nC,3,4\n");
  std::istringstream route(written(Format::gpx, document, {1, 2, 0}));
  EXPECT_EQ(read_tour(route, "route", document), (Tour{1, 2, 0}));
  std::istringstream reordered(
      R"(<gpx><wpt lat="1" lon="2"/><wpt lat="3" lon="4"/><rte><rtept lat="3" lon="4"/><rtept lat="1" lon="2"/></rte></gpx>)");
  EXPECT_EQ(read_tour(reordered, "route", document), (Tour{2, 0}));
  std::istringstream elsewhere(R"(<gpx><wpt lat="5" lon="6"/></gpx>)");
  EXPECT_THROW(read_tour(elsewhere, "route", document), UnknownCityError);
}

}  // namespace
}  // namespace sofm::test

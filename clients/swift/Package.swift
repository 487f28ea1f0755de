// swift-tools-version: 6.0
import PackageDescription

let package = Package(
  name: "Sortition",
  platforms: [.iOS(.v15), .macOS(.v12)],
  products: [.library(name: "SortitionClient", targets: ["SortitionClient"])],
  targets: [
    .target(name: "SortitionClient"),
    .testTarget(name: "SortitionClientTests", dependencies: ["SortitionClient"]),
    // The tests against the real service call the library through this program.
    .executableTarget(name: "Driver", dependencies: ["SortitionClient"], path: "Tests/Driver"),
  ]
)

// swift-tools-version: 6.0
import PackageDescription

let package = Package(
  name: "Example",
  platforms: [.iOS(.v15), .macOS(.v12)],
  dependencies: [.package(name: "Sortition", path: "../../swift")],
  targets: [
    .executableTarget(
      name: "Example", dependencies: [.product(name: "SortitionClient", package: "Sortition")])
  ]
)

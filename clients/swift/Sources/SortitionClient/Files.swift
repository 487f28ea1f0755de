import Foundation

/// Reads and writes whole files, so that no reader ever sees half of a write.
///
/// It takes no file locks, because iOS ends an app that is suspended while it holds one.
enum Files {
  struct Failure: Error, CustomStringConvertible {
    let code: Int32
    var description: String { String(cString: strerror(code)) }
  }

  private static let temporarySuffix = ".tmp"

  /// Returns nil if there is no such file.
  static func read(_ file: URL) throws -> Data? {
    do {
      return try Data(contentsOf: file)
    } catch {
      if access(file.path, F_OK) != 0 && errno == ENOENT { return nil }
      throw error
    }
  }

  static func replace(_ file: URL, with data: Data) throws {
    try stage(data, beside: file) { try check(rename($0, file.path)) }
  }

  /// Returns false, and changes nothing, if the file exists.
  static func create(_ file: URL, with data: Data) throws -> Bool {
    try stage(data, beside: file) { temporary in
      if link(temporary, file.path) == 0 { return true }
      if errno == EEXIST { return false }
      try check(rename(temporary, file.path))  // This file system has no hard links.
      return true
    }
  }

  @discardableResult static func remove(_ file: URL) -> Bool {
    unlink(file.path) == 0 || errno == ENOENT
  }

  static func names(in folder: URL) -> [String] {
    ((try? FileManager.default.contentsOfDirectory(atPath: folder.path)) ?? []).sorted()
  }

  /// Returns a name that no other file ever has, and that starts with the time.
  static func newName(suffix: String) -> String {
    "\(Int64(Date().timeIntervalSince1970))-\(randomId())\(suffix)"
  }

  /// Removes the temporary files of processes that died. A recent one may still be in use.
  static func removeLeftovers(in folder: URL) {
    let anHourAgo = Date().timeIntervalSince1970 - 3600
    for name in names(in: folder) where name.hasSuffix(temporarySuffix) {
      if let time = Double(name.prefix { $0 != "-" }), time < anHourAgo {
        remove(folder.appendingPathComponent(name))
      }
    }
  }

  /// Writes a temporary file through to the disk, and has `publish` give it its real name.
  private static func stage<Result>(
    _ data: Data, beside file: URL, publish: (String) throws -> Result
  ) throws -> Result {
    let folder = file.deletingLastPathComponent()
    try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: true)
    let temporary = folder.appendingPathComponent(newName(suffix: temporarySuffix)).path
    let descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0o600)
    try check(descriptor)
    defer {
      close(descriptor)
      unlink(temporary)
    }
    var rest = data
    while !rest.isEmpty {
      let count = rest.withUnsafeBytes { write(descriptor, $0.baseAddress, $0.count) }
      if count < 0 && errno == EINTR { continue }
      try check(count)
      rest = rest.dropFirst(count)
    }
    try check(fsync(descriptor))
    return try publish(temporary)
  }

  private static func check(_ result: some BinaryInteger) throws {
    if result < 0 { throw Failure(code: errno) }
  }
}

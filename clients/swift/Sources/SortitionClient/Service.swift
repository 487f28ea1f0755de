import Foundation

/// Your gateway, through which a logged-in user's requests go.
public struct Gateway: Sendable {
  let url: URL
  let headers: @Sendable () async throws -> [String: String]

  /// `headers` returns the user's credentials, and is called for each request.
  public init(url: URL, headers: @escaping @Sendable () async throws -> [String: String] = { [:] })
  {
    self.url = url
    self.headers = headers
  }
}

/// Calls the service, with the address and the credentials that fit each unit.
struct Service: Sendable {
  private struct NoCredentials: Error, CustomStringConvertible {
    let description: String
  }

  private struct Credentials {
    let headers: [String: String]
    var expiry = Date.distantFuture
  }

  let url: URL
  let publicKey: String?
  let userToken: (@Sendable () async throws -> String?)?
  let userTokenClaim: String
  let gateway: Gateway?
  let timeout: TimeInterval
  let transport: Transport
  let memory: Locked<Memory>
  private let lastUsed = Locked<[String: Credentials]>([:])

  /// A client with no public key calls a service that has no authentication.
  var canSpeakForUsers: Bool { userToken != nil || gateway != nil || publicKey == nil }

  /// The app has credentials for its users, and none for a visitor.
  var lacksPublicKey: Bool { publicKey == nil && (userToken != nil || gateway != nil) }

  /// Posts with a user's credentials, or with the public key if `userId` is nil.
  ///
  /// The body is made just before each attempt, so that it can hold the time of sending.
  func post(
    _ path: String, query: String? = nil, as userId: String?, etag: String? = nil,
    body: @escaping @Sendable () -> JSONValue?
  ) async -> Reply {
    let reply = await within(timeout) {
      await send(path, query: query, as: userId, etag: etag, body: body)
    }
    return reply ?? Reply()
  }

  private func send(
    _ path: String, query: String?, as userId: String?, etag: String?, body: () -> JSONValue?
  ) async -> Reply {
    var (base, headers) = (url, publicKey.map { ["X-API-Key": $0] } ?? [:])
    if let userId {
      do {
        (base, headers) = (gateway?.url ?? url, try await credentials(of: userId))
      } catch {
        return Reply(whyUnanswered: "\(error)")
      }
    }
    headers["If-None-Match"] = etag
    var address = base.appendingPathComponent(path)
    if let query, var parts = URLComponents(url: address, resolvingAgainstBaseURL: true) {
      parts.percentEncodedQuery = parts.percentEncodedQuery.map { "\($0)&\(query)" } ?? query
      address = parts.url ?? address
    }
    var reply = Reply()
    // A load balancer may have reset an idle connection. Every request is safe to repeat.
    for _ in 1...2 where reply.status == 0 && !Task.isCancelled {
      let data = body().flatMap { encoded($0) } ?? Data()
      let request = Request(url: address, headers: headers, body: data)
      reply = await transport(request)
    }
    return reply
  }

  private func credentials(of userId: String) async throws -> [String: String] {
    if let last = lastHeaders(ifLeft: userId) { return last }
    do {
      let fresh = try await askApp(forCredentialsOf: userId)
      let (current, leaving) = memory.with { ($0.identity.userId, $0.leavingUserId) }
      guard current == userId else { return lastHeaders(ifLeft: userId) ?? fresh.headers }
      lastUsed.with { $0 = $0.filter { $0.key == leaving }.merging([userId: fresh]) { $1 } }
      return fresh.headers
    } catch {
      guard let last = lastHeaders(ifLeft: userId) else { throw error }
      return last
    }
  }

  /// The app may have signed a leaving user out already, so their last credentials serve.
  private func lastHeaders(ifLeft userId: String) -> [String: String]? {
    guard memory.with({ $0.identity.userId != userId }) else { return nil }
    return lastUsed.with { $0[userId] }.flatMap { $0.expiry > Date() ? $0.headers : nil }
  }

  /// The app may have signed in someone else already, whose credentials would lose the items.
  private func askApp(forCredentialsOf userId: String) async throws -> Credentials {
    var headers = try await gateway?.headers() ?? [:]
    guard let userToken else {
      guard gateway == nil || memory.with({ $0.identity.userId }) == userId else {
        throw NoCredentials(description: "the user has logged out")
      }
      return Credentials(headers: headers)
    }
    guard let token = try await userToken(), let claims = Self.claims(of: token) else {
      throw NoCredentials(description: "userToken did not return a JWT")
    }
    let claim = claims[userTokenClaim]
    guard claim?.string ?? claim.flatMap(Int.init(flagValue:))?.description == userId else {
      throw NoCredentials(
        description: "the user token's \"\(userTokenClaim)\" is not the user who is logged in")
    }
    headers["Authorization"] = "Bearer \(token)"
    let expiry = claims["exp"]?.number.map(Date.init(timeIntervalSince1970:))
    return Credentials(headers: headers, expiry: expiry ?? .distantFuture)
  }

  /// It verifies nothing, which is the service's job.
  private static func claims(of token: String) -> JSONValue? {
    let parts = token.split(separator: ".")
    guard parts.count >= 2 else { return nil }
    let base64 = String(parts[1].map { $0 == "-" ? "+" : $0 == "_" ? "/" : $0 })
    let padding = String(repeating: "=", count: (4 - base64.count % 4) % 4)
    return Data(base64Encoded: base64 + padding).flatMap { decoded(JSONValue.self, from: $0) }
  }
}

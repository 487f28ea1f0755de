import Foundation

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

struct Request: Sendable {
  let url: URL
  let headers: [String: String]
  let body: Data
}

struct Reply: Sendable {
  /// It is 0 if there was no reply.
  var status = 0
  var body = JSONValue.null
  var retryAfter: TimeInterval = 0
  var etag: String?
  var whyUnanswered = "no answer"

  var message: String { (body["message"] ?? body["errorDetails"])?.string ?? "" }

  var saysErased: Bool { status == 403 && message.contains("erased") }

  var cause: String {
    status == 0 ? whyUnanswered : "\(status) \(message)".trimmingCharacters(in: .whitespaces)
  }
}

/// Posts a request, and gives up when its task is cancelled.
typealias Transport = @Sendable (Request) async -> Reply

enum HTTP {
  /// A redirect could take the credentials to another host.
  private final class NoRedirects: NSObject, URLSessionTaskDelegate {
    func urlSession(
      _ session: URLSession, task: URLSessionTask,
      willPerformHTTPRedirection response: HTTPURLResponse, newRequest request: URLRequest,
      completionHandler: @escaping @Sendable (URLRequest?) -> Void
    ) {
      completionHandler(nil)
    }
  }

  private static let session: URLSession = {
    let configuration = URLSessionConfiguration.ephemeral
    configuration.urlCache = nil
    // A cookie that one user was given must not go with the next user's requests.
    configuration.httpShouldSetCookies = false
    configuration.httpCookieStorage = nil
    return URLSession(configuration: configuration, delegate: NoRedirects(), delegateQueue: nil)
  }()

  @Sendable static func post(_ request: Request) async -> Reply {
    var post = URLRequest(url: request.url)
    post.httpMethod = "POST"
    post.httpBody = request.body
    post.setValue("application/json", forHTTPHeaderField: "Content-Type")
    for (name, value) in request.headers { post.setValue(value, forHTTPHeaderField: name) }

    let (replies, continuation) = AsyncStream.makeStream(of: Reply.self)
    let task = session.dataTask(with: post) { data, response, error in
      continuation.yield(reply(data, response, error))
    }
    task.resume()
    for await reply in replies { return reply }
    task.cancel()
    return Reply()
  }

  /// Reads `Retry-After`, which holds either seconds or a date.
  static func seconds(inRetryAfter header: String) -> TimeInterval {
    if let seconds = UInt64(header) { return TimeInterval(seconds) }
    let format = DateFormatter()
    format.locale = Locale(identifier: "en_US_POSIX")
    format.dateFormat = "EEE, dd MMM yyyy HH:mm:ss zzz"
    return max(0, format.date(from: header)?.timeIntervalSinceNow ?? 0)
  }

  private static func reply(_ data: Data?, _ response: URLResponse?, _ error: Error?) -> Reply {
    guard error == nil, let response = response as? HTTPURLResponse else {
      return Reply(whyUnanswered: error?.localizedDescription ?? "no answer")
    }
    let body = data.flatMap { decoded(JSONValue.self, from: $0) }
    if response.statusCode == 200 && body?.object == nil {
      // The login page of a Wi-Fi network answers like this.
      return Reply(whyUnanswered: "the reply is not a JSON object")
    }
    let retryAfter = response.value(forHTTPHeaderField: "Retry-After").map(seconds(inRetryAfter:))
    return Reply(
      status: response.statusCode, body: body ?? .null, retryAfter: retryAfter ?? 0,
      etag: response.value(forHTTPHeaderField: "ETag"))
  }
}

import Foundation

/// Follows the app between the foreground and the background, for as long as it exists.
final class Lifecycle {
  // These are the names of UIApplication's notifications, so no import of UIKit is needed.
  static let didEnterBackground = Notification.Name("UIApplicationDidEnterBackgroundNotification")
  static let willEnterForeground = Notification.Name("UIApplicationWillEnterForegroundNotification")

  private let observers: [any NSObjectProtocol]

  init(onBackground: @escaping @Sendable () -> Void, onForeground: @escaping @Sendable () -> Void) {
    let center = NotificationCenter.default
    observers = [
      center.addObserver(forName: Self.didEnterBackground, object: nil, queue: nil) { _ in
        onBackground()
      },
      center.addObserver(forName: Self.willEnterForeground, object: nil, queue: nil) { _ in
        onForeground()
      },
    ]
  }

  deinit {
    for observer in observers { NotificationCenter.default.removeObserver(observer) }
  }

  /// Starts the work, and asks iOS not to suspend the process before it ends.
  static func runInBackground(_ work: @escaping @Sendable () async -> Void) {
    let ended = DispatchSemaphore(value: 0)
    #if canImport(UIKit)
      // Unlike UIApplication's background tasks, this is also allowed in an app extension.
      ProcessInfo.processInfo.performExpiringActivity(withReason: "Sortition") { isExpired in
        if isExpired { ended.signal() } else { ended.wait() }
      }
    #endif
    Task.detached {
      await work()
      ended.signal()
    }
  }
}

import Foundation

/// Returns the SHA-256 (FIPS 180-4) of the text's UTF-8, in lower-case hex. Foundation has none.
func sha256(_ text: String) -> String {
  var bytes = Array(text.utf8)
  let bits = UInt64(bytes.count) * 8
  bytes.append(0x80)
  while bytes.count % 64 != 56 { bytes.append(0) }
  withUnsafeBytes(of: bits.bigEndian) { bytes += $0 }

  var hash = initialHash
  for block in stride(from: 0, to: bytes.count, by: 64) {
    var words: [UInt32] = stride(from: block, to: block + 64, by: 4).map { start in
      bytes[start..<start + 4].reduce(UInt32(0)) { $0 << 8 | UInt32($1) }
    }
    for place in 16..<64 {
      let (early, late) = (words[place - 15], words[place - 2])
      let first: UInt32 = rotations(of: early, by: 7, 18) ^ (early >> 3)
      let second: UInt32 = rotations(of: late, by: 17, 19) ^ (late >> 10)
      words.append(words[place - 16] &+ first &+ words[place - 7] &+ second)
    }
    var state = hash
    for (word, constant) in zip(words, roundConstants) {
      let (a, b, c, e, f, g) = (state[0], state[1], state[2], state[4], state[5], state[6])
      let choice: UInt32 = (e & f) ^ (~e & g)
      let majority: UInt32 = (a & b) ^ (c & (a ^ b))
      let sum = state.removeLast() &+ rotations(of: e, by: 6, 11, 25) &+ choice &+ constant &+ word
      state[3] &+= sum
      state.insert(sum &+ rotations(of: a, by: 2, 13, 22) &+ majority, at: 0)
    }
    hash = zip(hash, state).map { $0 &+ $1 }
  }
  return hash.map { String(format: "%08x", $0) }.joined()
}

/// Returns the exclusive or of the word's rotations to the right.
private func rotations(of word: UInt32, by counts: UInt32...) -> UInt32 {
  var result: UInt32 = 0
  for count in counts { result ^= (word >> count) | (word << (32 - count)) }
  return result
}

// The standard's constants are the first 32 bits of the fractions of the first primes' roots.
private let primes: [Int] = (2...311).filter { n in !(2..<n).contains { n.isMultiple(of: $0) } }
private let initialHash = primes.prefix(8).map { fraction(of: Double($0).squareRoot()) }
private let roundConstants = primes.map { fraction(of: cbrt(Double($0))) }

private func fraction(of root: Double) -> UInt32 {
  UInt32(truncatingIfNeeded: UInt64(root * 0x1p32))
}

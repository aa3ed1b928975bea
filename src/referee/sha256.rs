//! SHA-256 as in FIPS 180-4, so that a share of the check can name the stream that it read.
//!
//! Only a check that is shared among machines rests on this file. `sha256sum` gives the same
//! digest.

use std::io::{self, Read};

/// The standard hashes a message in pieces of this length, which it calls blocks.
const BLOCK_BYTES: usize = 64;

/// The padding is a binary 1, then zeros, and then the message's length in bits, in so many bytes.
const PADDING_START: u8 = 0b1000_0000;
const LENGTH_BYTES: usize = 8;

/// A reader that hashes all that passes through it.
pub struct Hashed<R> {
    input: R,
    state: [u32; 8],
    round_constants: [u32; 64],
    /// The bytes since the last whole block.
    pending: Vec<u8>,
    length: u64,
}

/// The first 32 binary digits after the point in the square or cube root of each of the first
/// primes.
fn digits_of_roots<const COUNT: usize>(degree: u32) -> [u32; COUNT] {
    let mut primes = (2u128..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    std::array::from_fn(|_| {
        let scaled = primes.next().unwrap_or_default() << (32 * degree);
        // The root is found digit by digit, from the highest. It is below 8, so 3 digits before
        // the point and 32 after it hold it. The cast drops those before the point.
        let with_digit = |root: u128, place: u32| match root | (1 << place) {
            larger if larger.pow(degree) <= scaled => larger,
            _ => root,
        };
        (0..35).rev().fold(0, with_digit) as u32
    })
}

impl<R> Hashed<R> {
    pub fn new(input: R) -> Self {
        let (state, round_constants) = (digits_of_roots(2), digits_of_roots(3));
        Self { input, state, round_constants, pending: vec![], length: 0 }
    }

    /// The digest of what was read, in hexadecimal.
    pub fn digest(mut self) -> String {
        self.pending.push(PADDING_START);
        while (self.pending.len() % BLOCK_BYTES) != (BLOCK_BYTES - LENGTH_BYTES) {
            self.pending.push(0);
        }
        self.pending.extend((8 * self.length).to_be_bytes());
        self.absorb_whole_blocks();
        self.state.map(|word| format!("{word:08x}")).concat()
    }

    fn absorb_whole_blocks(&mut self) {
        let (blocks, rest) = self.pending.as_chunks::<BLOCK_BYTES>();
        for block in blocks {
            compress(&mut self.state, block, &self.round_constants);
        }
        self.pending = rest.to_vec();
    }
}

impl<R: Read> Read for Hashed<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(bytes)?;
        self.pending.extend(&bytes[..count]);
        self.length += count as u64;
        self.absorb_whole_blocks();
        Ok(count)
    }
}

/// The letters are those of the standard's section 6.2.2.
fn compress(state: &mut [u32; 8], block: &[u8; BLOCK_BYTES], k: &[u32; 64]) {
    let sum = |terms: &[u32]| terms.iter().fold(0, |sum: u32, &term| sum.wrapping_add(term));
    let mut w = [0; 64];
    for (word, &bytes) in w.iter_mut().zip(block.as_chunks::<4>().0) {
        *word = u32::from_be_bytes(bytes);
    }
    for t in 16..64 {
        let (x, y) = (w[t - 15], w[t - 2]);
        let sigma0 = x.rotate_right(7) ^ x.rotate_right(18) ^ (x >> 3);
        let sigma1 = y.rotate_right(17) ^ y.rotate_right(19) ^ (y >> 10);
        w[t] = sum(&[sigma1, w[t - 7], sigma0, w[t - 16]]);
    }
    let mut working = *state;
    for t in 0..64 {
        let [a, b, c, d, e, f, g, h] = working;
        let big_sigma0 = a.rotate_right(2) ^ a.rotate_right(13) ^ a.rotate_right(22);
        let big_sigma1 = e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25);
        let (choice, majority) = ((e & f) ^ (!e & g), (a & b) ^ (a & c) ^ (b & c));
        let t1 = sum(&[h, big_sigma1, choice, k[t], w[t]]);
        working = [sum(&[t1, big_sigma0, majority]), a, b, c, sum(&[d, t1]), e, f, g];
    }
    for (word, term) in state.iter_mut().zip(working) {
        *word = word.wrapping_add(term);
    }
}

//! Finite fields. An element is a polynomial over GF(p), written as a number in base p.

/// The prime of which `n` is a power, if there is one.
pub(crate) fn prime_under(n: usize) -> Option<usize> {
    let prime = (2..=n.isqrt()).find(|&p| n.is_multiple_of(p)).unwrap_or(n);
    (n > 1 && prime.pow(n.ilog(prime)) == n).then_some(prime)
}

pub(crate) struct Field {
    prime: usize,
    /// The powers of a primitive element.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
}

impl Field {
    /// GF(`order`), if that is a prime power.
    pub fn new(order: usize) -> Option<Self> {
        let prime = prime_under(order)?;
        let mut field = Self { prime, powers: Vec::new(), logarithms: vec![0; order] };
        field.powers = (1..order).find_map(|reduced| field.powers_of_x(reduced))?;
        for (exponent, &power) in field.powers.iter().enumerate() {
            field.logarithms[power] = exponent;
        }
        Some(field)
    }

    /// The powers of x when its first power beyond the degree equals `reduced`. If they first
    /// return to 1 after q - 1 steps, every element but 0 is a unit, and the ring is a field.
    fn powers_of_x(&self, reduced: usize) -> Option<Vec<usize>> {
        let order = self.order();
        let multiples = std::iter::successors(Some(0), |&sum| Some(self.add(sum, reduced)));
        let multiples: Vec<usize> = multiples.take(self.prime).collect();
        let times_x =
            |a: usize| self.add(a * self.prime % order, multiples[a * self.prime / order]);
        let next = |&a: &usize| Some(times_x(a)).filter(|&power| power != 1);
        let powers: Vec<usize> = std::iter::successors(Some(1), next).take(order).collect();
        (powers.len() == order - 1).then_some(powers)
    }

    pub fn order(&self) -> usize {
        self.logarithms.len()
    }

    pub fn add(&self, mut a: usize, mut b: usize) -> usize {
        if self.prime == 2 {
            return a ^ b;
        }
        let (mut sum, mut place) = (0, 1);
        while a + b > 0 {
            sum += (a + b) % self.prime * place;
            (a, b, place) = (a / self.prime, b / self.prime, place * self.prime);
        }
        sum
    }

    pub fn multiply(&self, a: usize, b: usize) -> usize {
        match a.min(b) {
            0 => 0,
            _ => self.primitive_power(self.logarithms[a] + self.logarithms[b]),
        }
    }

    /// `a` to a positive power.
    pub fn power(&self, a: usize, exponent: usize) -> usize {
        if a == 0 { 0 } else { self.primitive_power(self.logarithms[a] * exponent) }
    }

    pub fn primitive_power(&self, exponent: usize) -> usize {
        self.powers[exponent % self.powers.len()]
    }
}

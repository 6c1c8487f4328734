//! How often something runs, as a sum of counters. Most counts follow from others: an `else` runs as often as its
//! `if`, less the first branch.

use std::iter::Sum;
use std::ops::{Add, Sub};

/// Each counter with its factor, in order and without zeros. So counts that must be equal compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Count(Vec<(u32, i32)>);

impl Count {
    pub const ZERO: Count = Count(Vec::new());

    pub fn of(counter: u32) -> Count {
        Count(vec![(counter, 1)])
    }

    pub fn terms(&self) -> &[(u32, i32)] {
        &self.0
    }

    fn collected(mut terms: Vec<(u32, i32)>) -> Count {
        terms.sort_by_key(|&(counter, _)| counter);
        let alike = terms.chunk_by(|one, other| one.0 == other.0);
        let sums = alike.map(|run| (run[0].0, run.iter().map(|&(_, factor)| factor).sum()));
        Count(sums.filter(|&(_, factor)| factor != 0).collect())
    }
}

impl Add<&Count> for Count {
    type Output = Count;

    fn add(mut self, other: &Count) -> Count {
        self.0.extend(&other.0);
        Count::collected(self.0)
    }
}

impl Sub<&Count> for Count {
    type Output = Count;

    fn sub(mut self, other: &Count) -> Count {
        self.0.extend(other.0.iter().map(|&(counter, factor)| (counter, -factor)));
        Count::collected(self.0)
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Count>>(counts: I) -> Count {
        Count::collected(counts.flat_map(|count| count.0).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::Count;

    #[test]
    fn the_branches_of_an_if_add_up_to_it() {
        let whole = Count::of(0);
        let first = Count::of(1);
        let second = whole.clone() - &first;
        assert_eq!(first + &second, whole);
    }
}

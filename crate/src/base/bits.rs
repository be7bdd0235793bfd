//! Sets of small numbers, one bit each.

/// The members, ascending.
#[inline(always)]
pub fn ones(bits: &[u64]) -> impl Iterator<Item = u32> {
    ones_of(bits.iter().copied())
}

/// Like `ones`, for words that are worked out as they are read.
#[inline(always)]
pub fn ones_of(mut words: impl Iterator<Item = u64>) -> impl Iterator<Item = u32> {
    let (mut rest, mut end) = (0, 0);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while rest == 0 {
                (rest, end) = (words.next()?, end + 64);
            }
            let bit = rest.trailing_zeros();
            rest &= rest - 1;
            Some(end - 64 + bit)
        },
    )
}

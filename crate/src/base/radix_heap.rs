//! A queue for Dijkstra's algorithm (Ahuja, Mehlhorn, Orlin and Tarjan). It is several times as fast as
//! a binary heap where many keys are equal.

/// No key may be pushed that is below one already looked at, until it is cleared.
pub struct RadixHeap {
    /// By the highest bit in which a key differs from `least`; first those that equal it.
    buckets: [Vec<(u32, u32)>; 33],
    /// A bit for each bucket that may hold something.
    used: u64,
    least: u32,
}

impl Default for RadixHeap {
    fn default() -> Self {
        Self { buckets: [const { Vec::new() }; 33], used: 0, least: 0 }
    }
}

impl RadixHeap {
    pub fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        (self.used, self.least) = (0, 0);
    }

    #[inline(always)]
    pub fn push(&mut self, key: u32, item: u32) {
        debug_assert!(key >= self.least);
        let bucket = 32 - (key ^ self.least).leading_zeros();
        self.buckets[bucket as usize].push((key, item));
        self.used |= 1 << bucket;
    }

    /// An entry with the least key, if that is below `limit`.
    #[inline(always)]
    pub fn pop_below(&mut self, limit: u32) -> Option<(u32, u32)> {
        if self.buckets[0].is_empty() {
            self.redistribute();
        }
        if self.least < limit { self.buckets[0].pop() } else { None }
    }

    #[inline(never)]
    fn redistribute(&mut self) {
        let first = (self.used & !1).trailing_zeros() as usize;
        let Some(mut entries) = self.buckets.get_mut(first).map(std::mem::take) else { return };
        self.used ^= 1 << first;
        self.least = entries.iter().fold(u32::MAX, |least, entry| least.min(entry.0));
        entries.iter().for_each(|&(key, item)| self.push(key, item));
        entries.clear();
        self.buckets[first] = entries;
    }
}

//! Runs of inserts that each land next to the one before, and how long they tend to last.

use super::beside::Beside;

/// A streak is running if at least so many more inserts are expected of it.
pub(super) const RUNNING: f32 = 4.0;
/// So many of the latest keys are remembered. A streak whose head is older has ended.
pub(super) const MEMORY: usize = 1024;
/// A streak longer than any that has ended is expected to go on for so many times its length.
const EXTRAPOLATION: f32 = 4.0;
/// A streak is idle once it has missed so many of its usual turns.
const PATIENCE: u64 = 8;
/// A streak under this length counts as ended until it doubles. Most such are chance, and waiting to see
/// them end would leave the first thousand inserts without evidence.
const SHORT: u32 = 8;
/// The tallies of a length are halved at this total, so that they follow a change of pattern.
const HALF_LIFE: f32 = 256.0;
/// The direction of a new streak is guessed from about so many of the latest.
const DIRECTION_MEMORY: f32 = 16.0;
/// A tally for each power of two that a length can reach.
const CLASSES: usize = u32::BITS as usize + 1;

/// The streak that a key heads.
#[derive(Clone, Copy, Default)]
struct Streak {
    /// 0 if the key heads none.
    len: u32,
    first_key: u32,
    /// Whether its last insert landed after the one before.
    rose: bool,
    /// Whether its next is expected to. That is the direction of two steps before the next, which is
    /// right for rising, falling and zigzag streaks alike.
    will_rise: bool,
}

/// A streak that a new key could carry on.
struct Candidate {
    head: u64,
    streak: Streak,
    /// Whether the new key lies after its head.
    rose: bool,
}

impl Candidate {
    fn foresaw_it(&self) -> bool {
        self.streak.len > 1 && self.streak.will_rise == self.rose
    }
}

/// What became of the streaks that reached a length of 2^i.
#[derive(Clone, Copy, Default)]
struct Tally {
    doubled: f32,
    ended: f32,
}

impl Tally {
    fn count(&mut self, doubled: bool) {
        if doubled {
            self.doubled += 1.0;
        } else {
            self.ended += 1.0;
        }
        if self.doubled + self.ended > HALF_LIFE {
            self.doubled /= 2.0;
            self.ended /= 2.0;
        }
    }
}

/// What is expected after an insert.
pub(super) struct Outlook {
    /// Its streak's length so far. 1 if it carries on none.
    pub len: u32,
    /// Further inserts in its streak.
    pub expected: f32,
    /// Whether the next of them lands after it, if one is expected.
    pub ascending: Option<bool>,
}

/// A streak that is still going.
pub(super) struct Live {
    pub will_rise: bool,
    /// Further inserts.
    pub expected: f32,
    /// Its length if no streak so long has ever ended, and otherwise 0.
    pub unmatched_len: u32,
    /// Its share of all inserts since it began.
    pub rate: f32,
}

pub(super) struct Streaks {
    /// By key number, modulo the length.
    heads: Box<[Streak; MEMORY]>,
    tallies: [Tally; CLASSES],
    /// The recent share of streaks whose first step rose.
    rising: f32,
    confidence: f32,
    /// A factor on the confidence.
    pub caution: f32,
}

impl Streaks {
    pub(super) fn new(confidence: f32) -> Self {
        Self {
            heads: Box::new([Streak::default(); MEMORY]),
            tallies: [Tally::default(); CLASSES],
            rising: 0.5,
            confidence,
            caution: 1.0,
        }
    }

    /// `now` is the number of the newest key, or of the next.
    #[inline]
    fn headed_by(&self, key: u64, now: u64) -> Option<Streak> {
        let streak = (now - key < MEMORY as u64).then(|| self.heads[key as usize % MEMORY])?;
        (streak.len > 0).then_some(streak)
    }

    /// Notes a new key, and the keys before and after it.
    #[inline]
    pub(super) fn arrive(&mut self, key: u64, beside: Beside) -> Outlook {
        let candidate =
            |head: Option<u64>, rose: bool| Some(Candidate { head: head?, streak: self.headed_by(head?, key)?, rose });
        // Between two heads it carries on the streak that foresaw it, or else the more recent.
        let claim = |candidate: &Candidate| (candidate.foresaw_it(), candidate.head);
        let streak = match (candidate(beside.before, true), candidate(beside.after, false)) {
            (Some(one), Some(other)) => self.extend(std::cmp::max_by_key(one, other, claim)),
            (Some(only), None) | (None, Some(only)) => self.extend(only),
            (None, None) => Streak { len: 1, first_key: key as u32, rose: true, will_rise: self.rising >= 0.5 },
        };
        // The streak whose head leaves the memory has ended.
        let forgotten = std::mem::replace(&mut self.heads[key as usize % MEMORY], streak);
        if forgotten.len >= SHORT {
            self.tallies[forgotten.len.ilog2() as usize].count(false);
        }
        // A short one counts as ended at once. `extend` takes that back if it doubles.
        if streak.len < SHORT && streak.len.is_power_of_two() {
            self.tallies[streak.len.ilog2() as usize].count(false);
        }
        let expected = self.expected(streak.len);
        Outlook { len: streak.len, expected, ascending: (expected >= 1.0).then_some(streak.will_rise) }
    }

    #[inline]
    fn extend(&mut self, Candidate { head, streak, rose }: Candidate) -> Streak {
        self.heads[head as usize % MEMORY].len = 0;
        if (streak.len + 1).is_power_of_two() {
            let tally = &mut self.tallies[streak.len.ilog2() as usize];
            if streak.len < SHORT {
                tally.ended = (tally.ended - 1.0).max(0.0);
            }
            tally.count(true);
        }
        if streak.len == 1 {
            self.rising += (f32::from(u8::from(rose)) - self.rising) / DIRECTION_MEMORY;
        }
        Streak { len: streak.len + 1, rose, will_rise: if streak.len == 1 { rose } else { streak.rose }, ..streak }
    }

    /// Notes a delete. A backspace hands the streak to the key before.
    #[inline]
    pub(super) fn depart(&mut self, key: u64, now: u64, key_before: impl FnOnce() -> Option<u64>) {
        let Some(streak) = self.headed_by(key, now).filter(|streak| streak.rose && streak.len > 1) else { return };
        if let Some(heir) = key_before().filter(|heir| now - heir < MEMORY as u64) {
            self.heads[key as usize % MEMORY].len = 0;
            self.heads[heir as usize % MEMORY] = streak;
        }
    }

    /// The further inserts that a streak of this length reaches with the chosen confidence.
    #[inline]
    fn expected(&self, len: u32) -> f32 {
        let mut chance = 1.0;
        let mut reached = len as f32;
        let confidence = self.confidence * self.caution;
        for (class, tally) in self.tallies.iter().enumerate().skip(len.ilog2() as usize) {
            if tally.doubled + tally.ended == 0.0 {
                break;
            }
            let next_chance = chance * (tally.doubled + 1.0) / (tally.doubled + tally.ended + 1.0);
            let next = (2u64 << class) as f32;
            if next_chance < confidence {
                // Between two powers of two, the chance is taken to fall linearly.
                return reached + (next - reached) * (chance - confidence) / (chance - next_chance) - len as f32;
            }
            chance = next_chance;
            reached = next;
        }
        (reached - len as f32).max(EXTRAPOLATION * len as f32)
    }

    /// The streak that a key heads, unless it is idle.
    #[inline]
    pub(super) fn live(&self, key: u64, now: u64) -> Option<Live> {
        let streak = self.headed_by(key, now)?;
        // Its usual turn is span/len inserts.
        let span = key.saturating_sub(streak.first_key.into()) + 1;
        if (now - key) * u64::from(streak.len) > PATIENCE * span.max(streak.len.into()) {
            return None;
        }
        let is_unmatched = self.tallies[streak.len.ilog2() as usize..].iter().all(|tally| tally.ended == 0.0);
        Some(Live {
            will_rise: streak.will_rise,
            rate: streak.len as f32 / (span + now - key) as f32,
            expected: self.expected(streak.len),
            unmatched_len: if is_unmatched { streak.len } else { 0 },
        })
    }

    /// The same, if it is expected to bring enough to be given room.
    #[inline]
    pub(super) fn running(&self, key: u64, now: u64) -> Option<Live> {
        self.live(key, now).filter(|streak| streak.expected >= RUNNING)
    }
}

//! Spends effort on a technique only while it pays off.

/// After each try in vain, a technique sits out twice as many passes as before.
#[derive(Clone, Copy, Debug, Default)]
pub struct Payoff {
    wait: u32,
    pause: u32,
}

const LONGEST_PAUSE: u32 = 63;

impl Payoff {
    /// Whether to use the technique in this pass.
    pub fn is_due(&mut self) -> bool {
        let due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        due
    }

    pub fn record(&mut self, paid: bool) {
        self.pause = if paid { self.pause / 4 } else { (2 * self.pause + 1).min(LONGEST_PAUSE) };
        self.wait = if paid { 0 } else { self.pause };
    }
}

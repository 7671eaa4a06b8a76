//! Sliding-window limits. Unlike a token bucket, a window never lets through twice its limit.

use std::{
    collections::{HashMap, VecDeque},
    time::{Duration, Instant},
};

use parking_lot::Mutex;

/// Admits at most `limit` events in any `period`.
pub struct Window {
    limit: usize,
    period: Duration,
    admitted: VecDeque<Instant>,
}

impl Window {
    pub const fn new(limit: usize, period: Duration) -> Self {
        Self { limit, period, admitted: VecDeque::new() }
    }

    pub fn admit(&mut self, now: Instant) -> bool {
        while self.admitted.pop_front_if(|then| now - *then >= self.period).is_some() {}
        let has_room = self.admitted.len() < self.limit;
        if has_room {
            self.admitted.push_back(now);
        }
        has_room
    }
}

/// A one-second window for each company, in this process alone.
pub struct CompanyLimiter {
    per_second: usize,
    windows: Mutex<HashMap<String, Window>>,
}

impl CompanyLimiter {
    pub const PERIOD: Duration = Duration::from_secs(1);

    /// A limit of 0 admits everything.
    pub fn new(per_second: usize) -> Self {
        Self { per_second, windows: Mutex::default() }
    }

    pub fn admit(&self, company_id: &str) -> bool {
        let new_window = || Window::new(self.per_second, Self::PERIOD);
        self.per_second == 0
            || self
                .windows
                .lock()
                .entry(company_id.to_owned())
                .or_insert_with(new_window)
                .admit(Instant::now())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_comes_back_as_events_leave_the_window() {
        let start = Instant::now();
        let mut window = Window::new(2, Duration::from_secs(1));
        let admitted = [0, 600, 900, 1000, 1500, 1600]
            .map(|ms| window.admit(start + Duration::from_millis(ms)));
        assert_eq!(admitted, [true, true, false, true, false, true]);
    }
}

//! What all the searches of one run share: the budgets, the workers and the threads.

use super::bounding::Worker;
use super::domain::Rules;
use super::shard::Shard;
use super::{Options, Stop};
use std::time::Instant;

/// The bytes that the queues of one run may take.
const QUEUE_MEMORY: usize = 512 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline(Option<Instant>);

impl Deadline {
    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

#[derive(Debug)]
pub(super) struct Engine {
    pub rules: Rules,
    pub worker: Worker,
    pub boxes: u64,
    pub max_boxes: u64,
    pub depth: u32,
    pub deadline: Deadline,
    /// The number of searches that share `memory`.
    pub searches: usize,
    pub memory: usize,
    #[cfg(feature = "parallel")]
    threads: threads::Threads,
}

impl Engine {
    pub fn new(options: &Options, keep_ties: bool) -> Self {
        let level = options.level.unwrap_or_default();
        Self {
            rules: Rules {
                method: options.method,
                max_depth: options.max_depth.unwrap_or(u32::MAX),
                keep_ties,
            },
            worker: Worker::new(level),
            boxes: 1,
            max_boxes: options.box_budget(),
            depth: 0,
            deadline: Deadline(
                options.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            ),
            searches: 0,
            memory: QUEUE_MEMORY,
            #[cfg(feature = "parallel")]
            threads: threads::Threads::new(options.threads, level),
        }
    }

    pub fn boxes_left(&self) -> u64 {
        self.max_boxes.saturating_sub(self.boxes)
    }

    /// The budget that has run out, if any. A cut makes two boxes.
    pub fn exhausted(&self) -> Option<Stop> {
        if self.boxes_left() < 2 {
            Some(Stop::MaxBoxes)
        } else {
            self.deadline.has_passed().then_some(Stop::Timeout)
        }
    }

    /// Takes over a shard's count of its work.
    pub fn collect(&mut self, shard: &mut Shard) {
        self.boxes += std::mem::take(&mut shard.boxes);
        self.depth = self.depth.max(shard.depth);
    }

    /// Runs a job on each shard. Shards share nothing meanwhile, so threads cannot change the result.
    pub fn for_each(
        &mut self,
        shards: &mut [Shard],
        job: &(dyn Fn(&mut Worker, &mut Shard) + Sync),
    ) {
        #[cfg(feature = "parallel")]
        if shards.len() > 1 && self.threads.run(shards, job) {
            return;
        }
        shards.iter_mut().for_each(|shard| job(&mut self.worker, shard));
    }
}

#[cfg(feature = "parallel")]
mod threads {
    use super::{Shard, Worker};
    use crate::eval::simd::Level;
    use rayon::prelude::*;
    use rayon::{ThreadPool, ThreadPoolBuilder};
    use std::sync::{Mutex, PoisonError};

    /// No search has more shards than this, so more threads would idle.
    const MOST: usize = crate::search::minimum::MAX_SHARDS;

    #[derive(Debug)]
    pub struct Threads {
        count: usize,
        level: Level,
        pool: Option<ThreadPool>,
        idle: Mutex<Vec<Worker>>,
    }

    impl Threads {
        pub fn new(count: usize, level: Level) -> Self {
            Self { count: count.min(MOST), level, pool: None, idle: Mutex::default() }
        }

        /// Returns `false`, having done nothing, if the caller should run the jobs itself.
        pub fn run(
            &mut self,
            shards: &mut [Shard],
            job: &(dyn Fn(&mut Worker, &mut Shard) + Sync),
        ) -> bool {
            if self.count > 1 && self.pool.is_none() {
                self.pool = ThreadPoolBuilder::new().num_threads(self.count).build().ok();
            }
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let mut all = || {
                shards.par_iter_mut().with_max_len(1).for_each(|shard| {
                    let spare = idle().pop();
                    let mut worker = spare.unwrap_or_else(|| Worker::new(self.level));
                    job(&mut worker, shard);
                    idle().push(worker);
                });
            };
            match &self.pool {
                Some(pool) => pool.install(all),
                None if self.count == 0 => all(),
                None => return false,
            }
            true
        }
    }
}

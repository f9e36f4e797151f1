//! What all the searches of one run share: the budgets, the workers and the threads.

use super::domain::{Rules, Task};
use super::prune::linear_program::Relaxation;
use super::prune::pass::Worker;
use super::tree::shard::Shard;
use crate::budget::Budget;
use crate::eval::simd::{LANES, Level};
use crate::threads;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Debug)]
pub struct Engine {
    pub rules: Rules,
    pub worker: Worker,
    pub budget: Budget,
    pub depth: u32,
    /// The number of searches that share the budget's memory.
    pub searches: usize,
    threads: usize,
    level: Level,
    /// Workers for the rounds that threads share.
    idle: Option<Arc<Mutex<Vec<Worker>>>>,
}

impl Engine {
    pub fn new(budget: Budget, keep_ties: bool) -> Self {
        Self::at_level(budget, keep_ties, Level::default())
    }

    /// An engine that uses this instruction set.
    pub fn at_level(mut budget: Budget, keep_ties: bool, level: Level) -> Self {
        // The first passes of all searches are one box: the whole domain.
        budget.charge(1);
        let options = &budget.options;
        Self {
            rules: Rules::new(&budget, keep_ties),
            worker: Worker::new(level),
            depth: 0,
            searches: 0,
            threads: if options.threads == 0 { usize::MAX } else { options.threads },
            level,
            idle: None,
            budget,
        }
    }

    /// Runs a job on each shard, with an equal part of the boxes that are left, and returns the
    /// passes made. Shards share nothing meanwhile, so threads cannot change the result.
    pub fn for_each<K: Send + 'static>(
        &mut self,
        task: &Task,
        shards: &mut Vec<Shard<K>>,
        job: impl Fn(&Task, &mut Worker, &mut Shard<K>, &mut Budget) + Send + Sync + 'static,
    ) -> u64 {
        let (count, before) = (shards.len() as u64, self.budget.boxes());
        // The last few boxes of the budget go to the best shard alone.
        if count == 1 || self.budget.boxes_left() < count * LANES as u64 {
            job(task, &mut self.worker, &mut shards[0], &mut self.budget);
            return (self.budget.boxes() - before).div_ceil(LANES as u64);
        }
        let part = self.budget.part(self.budget.boxes_left() / count);
        let mut jobs = Vec::from_iter(shards.drain(..).map(|shard| (shard, part.clone())));
        let footprint = task.tape.footprint() + Relaxation::footprint(task.tape);
        // The threads' workers may take half as much again as the boxes.
        let threads = self.threads.min(self.budget.memory / 2 / footprint.max(1));
        if threads <= 1 {
            jobs.iter_mut().for_each(|(shard, part)| job(task, &mut self.worker, shard, part));
        } else {
            let (level, idle) = (self.level, Arc::clone(self.idle.get_or_insert_default()));
            let (tape, ranges) = (Arc::clone(task.tape), task.ranges.to_vec());
            let Task { sign, rules, .. } = *task;
            threads::for_each(&mut jobs, threads, move |(shard, part)| {
                let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
                let spare = idle().pop();
                let mut worker = spare.unwrap_or_else(|| Worker::new(level));
                job(&Task { tape: &tape, ranges: &ranges, sign, rules }, &mut worker, shard, part);
                idle().push(worker);
            });
        }
        let mut passes = 0;
        for (shard, part) in jobs {
            self.budget.charge(part.boxes());
            passes += part.boxes().div_ceil(LANES as u64);
            shards.push(shard);
        }
        passes
    }
}

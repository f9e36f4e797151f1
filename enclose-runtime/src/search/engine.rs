//! What all the searches of one run share: the budgets, the workers and the threads.

use super::bounding::Worker;
use super::domain::{Rules, Task};
use super::prune::linear_program::Relaxation;
use super::tree::shard::Shard;
use crate::budget::{Budget, Stop};
use crate::eval::simd::Level;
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
            rules: Rules {
                method: options.method,
                max_depth: options.max_depth.unwrap_or(u32::MAX),
                keep_ties,
                deadline: budget.deadline,
            },
            worker: Worker::new(level),
            depth: 0,
            searches: 0,
            threads: if options.threads == 0 { usize::MAX } else { options.threads },
            level,
            idle: None,
            budget,
        }
    }

    /// The budget that has run out, if any. A cut makes two boxes.
    pub fn exhausted(&self) -> Option<Stop> {
        if self.budget.boxes_left() < 2 {
            Some(Stop::MaxBoxes)
        } else {
            Stop::at(self.rules.deadline)
        }
    }

    /// Takes over a shard's count of its work.
    pub fn collect(&mut self, shard: &mut Shard) {
        self.budget.charge(std::mem::take(&mut shard.boxes));
        self.depth = self.depth.max(shard.depth);
    }

    /// Runs a job on each shard. Shards share nothing meanwhile, so threads cannot change the result.
    pub fn for_each(
        &mut self,
        task: &Task,
        shards: &mut Vec<Shard>,
        job: impl Fn(&Task, &mut Worker, &mut Shard) + Send + Sync + 'static,
    ) {
        let footprint = task.tape.footprint() + Relaxation::footprint(task.tape);
        // The threads' workers may take half as much again as the boxes.
        let threads = self.threads.min(self.budget.memory / 2 / footprint.max(1)).min(shards.len());
        if threads <= 1 {
            return shards.iter_mut().for_each(|shard| job(task, &mut self.worker, shard));
        }
        let (level, idle) = (self.level, Arc::clone(self.idle.get_or_insert_default()));
        let (tape, ranges) = (Arc::clone(task.tape), task.ranges.to_vec());
        let Task { sign, rules, .. } = *task;
        threads::for_each(shards, threads, move |shard| {
            let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
            let spare = idle().pop();
            let mut worker = spare.unwrap_or_else(|| Worker::new(level));
            job(&Task { tape: &tape, ranges: &ranges, sign, rules }, &mut worker, shard);
            idle().push(worker);
        });
    }
}

//! The library's own threads. They only ever help: the calling thread can do all the work itself.
//!
//! rayon's global pool is left alone. It panics if it cannot start, and it may be busy for any
//! length of time with the user's work.

#[cfg(feature = "parallel")]
use {
    crate::number::check_floats,
    rayon::{ThreadPool, ThreadPoolBuilder},
    std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc},
};

/// `None` if the threads cannot start, or would inherit a mode that makes bounds false.
#[cfg(feature = "parallel")]
fn pool() -> Option<&'static ThreadPool> {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    check_floats().ok()?;
    let named = || ThreadPoolBuilder::new().thread_name(|index| format!("enclose-{index}"));
    POOL.get_or_init(|| named().build().ok()).as_ref()
}

/// Runs `job` on each item, on up to `threads` threads with the caller's. The items keep their order.
///
/// The caller takes items too, and waits only for those that a helper has begun. So a pool that is
/// busy with another search delays nothing.
#[cfg(feature = "parallel")]
pub(crate) fn for_each<T: Send + 'static>(
    items: &mut Vec<T>,
    threads: usize,
    job: impl Fn(&mut T) + Send + Sync + 'static,
) {
    let (count, threads) = (items.len(), threads.min(items.len()));
    let Some(pool) = (if threads > 1 { pool() } else { None }) else {
        return items.iter_mut().for_each(job);
    };
    let queue = Mutex::new(std::mem::take(items).into_iter().enumerate());
    let (sender, finished) = mpsc::channel();
    let work = Arc::new(move || {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        while let Some((index, mut item)) = next() {
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&mut item)));
            // The caller listens until it has every item, unless one has panicked.
            let _ = sender.send((index, outcome.map(|()| item)));
        }
    });
    for _ in 1..threads.min(pool.current_num_threads()) {
        let work = Arc::clone(&work);
        pool.spawn(move || {
            if check_floats().is_ok() {
                work();
            }
        });
    }
    work();
    let mut done: Vec<_> = finished.iter().take(count).collect();
    done.sort_unstable_by_key(|&(index, _)| index);
    items.extend(done.into_iter().map(|(_, item)| item.unwrap_or_else(|why| resume_unwind(why))));
}

#[cfg(not(feature = "parallel"))]
#[expect(clippy::ptr_arg, reason = "it stands in for the function above")]
pub(crate) fn for_each<T>(items: &mut Vec<T>, _threads: usize, job: impl Fn(&mut T)) {
    items.iter_mut().for_each(job);
}

/// `work(i)` for each `i` below `count`, in order. Threads share it if `heavy`.
///
/// The work borrows, so the caller must wait for the pool. That suits only calls with no timeout.
#[cfg(feature = "linear")]
pub(crate) fn map<T: Send>(count: usize, heavy: bool, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if heavy
        && count > 1
        && let Some(pool) = pool()
    {
        use rayon::prelude::*;
        let help = |index| check_floats().ok().map(|()| work(index));
        let done: Vec<_> = pool.install(|| (0..count).into_par_iter().map(help).collect());
        return (0..).zip(done).map(|(index, done)| done.unwrap_or_else(|| work(index))).collect();
    }
    #[cfg(not(feature = "parallel"))]
    let _ = heavy;
    (0..count).map(work).collect()
}

#[cfg(all(test, feature = "parallel"))]
mod tests {
    use super::*;
    use std::sync::Barrier;

    /// The pool's threads are held until `for_each` has returned, so waiting for one would hang.
    #[test]
    fn a_busy_pool_is_not_waited_for() {
        let pool = pool().unwrap();
        let barrier = Arc::new(Barrier::new(pool.current_num_threads() + 1));
        let held = Arc::clone(&barrier);
        pool.spawn_broadcast(move |_| {
            held.wait();
            held.wait();
        });
        barrier.wait();
        let mut items: Vec<_> = (0..40).collect();
        for_each(&mut items, usize::MAX, |item| *item *= 2);
        barrier.wait();
        assert!(items.into_iter().eq((0..80).step_by(2)));
    }

    #[test]
    #[should_panic(expected = "seven")]
    fn a_panic_reaches_the_caller() {
        for_each(&mut (0..40).collect(), usize::MAX, |item| assert!(*item != 7, "seven"));
    }
}

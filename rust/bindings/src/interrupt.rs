//! Running long work without the GIL, while Python still hears Ctrl-C.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use chargeroute_core::stop::Stop;
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::require;

const SIGNAL_CHECK_INTERVAL: Duration = Duration::from_millis(20);
const MOST_THREADS: usize = 1024;
/// In seconds: as good as for ever, and within what every clock can hold.
const LONGEST_LIMIT: f64 = 1e9;

thread_local! {
    /// The threads for work that this thread begins and that names no number. None is all cores.
    static USUAL_THREADS: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Returns the number that it replaces.
#[pyfunction]
pub fn set_threads(threads: Option<usize>) -> PyResult<Option<usize>> {
    require_threads(threads)?;
    Ok(USUAL_THREADS.replace(threads))
}

fn require_threads(threads: Option<usize>) -> PyResult<()> {
    require(
        threads.is_none_or(|count| (1..=MOST_THREADS).contains(&count)),
        "threads is out of range",
    )
}

/// The end of a `time_limit` that begins now.
pub fn deadline_after(time_limit: Option<f64>) -> PyResult<Option<Instant>> {
    require(time_limit.is_none_or(|seconds| seconds >= 0.0), "time_limit is out of range")?;
    Ok(time_limit.map(|limit| Instant::now() + Duration::from_secs_f64(limit.min(LONGEST_LIMIT))))
}

/// Runs `work` on the usual threads. Ctrl-C stops it and is raised.
pub fn interruptible<T: Send>(py: Python, work: impl FnOnce(&Stop) -> T + Send) -> PyResult<T> {
    interruptible_on(py, None, work)
}

/// The same, with a stop that is due after `time_limit`.
pub fn interruptible_within<T: Send>(
    py: Python,
    time_limit: Option<f64>,
    work: impl FnOnce(&Stop) -> T + Send,
) -> PyResult<T> {
    let deadline = deadline_after(time_limit)?;
    interruptible(py, |stop| work(&stop.by(deadline)))
}

/// The same on so many `threads`.
pub fn interruptible_on<T: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop) -> T + Send,
) -> PyResult<T> {
    let (result, raised) = supervised(py, threads, |stop, _| work(stop), |_, ()| Ok(false))?;
    raised.map_or(Ok(result), Err)
}

/// For work whose best so far is worth having: Ctrl-C is not raised, but told beside the result.
pub fn anytime<T: Send, Report: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop, Sender<Report>) -> T + Send,
    listen: impl FnMut(Python, Report) -> PyResult<bool> + Send,
) -> PyResult<(T, bool)> {
    match supervised(py, threads, work, listen)? {
        (_, Some(error)) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => Err(error),
        (result, raised) => Ok((result, raised.is_some())),
    }
}

/// The result of `work`, if it is done in a moment on this thread: starting others takes longer
/// than the smallest problems do. It must use no pool.
pub fn at_once<T: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop) -> T + Send,
) -> PyResult<Option<T>> {
    require_threads(threads)?;
    let stop = &Stop::default().by(Some(Instant::now() + Duration::from_millis(5)));
    Ok(Some(py.detach(|| work(stop))).filter(|_| !stop.is_due()))
}

/// Runs `work` on `threads` threads of its own, and hands its reports to `listen` on this one.
///
/// The work is asked to stop when `listen` returns true, or when it or a signal handler raises.
/// That exception comes back beside the work's result.
///
/// Each call has its own pool, as rayon's global one would not survive a fork.
fn supervised<T: Send, Report: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop, Sender<Report>) -> T + Send,
    mut listen: impl FnMut(Python, Report) -> PyResult<bool> + Send,
) -> PyResult<(T, Option<PyErr>)> {
    require_threads(threads)?;
    let threads = threads.or(USUAL_THREADS.get());
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (stop, (sender, reports)) = (&Stop::default(), channel());
    Ok(py.detach(move || {
        std::thread::scope(|scope| {
            // The channel closes when the work ends, even if it has dropped its own sender.
            let worker = scope.spawn(move || pool.install(|| work(stop, sender.clone())));
            let mut raised = None;
            loop {
                let report = match reports.recv_timeout(SIGNAL_CHECK_INTERVAL) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    _ if stop.is_requested() => continue,
                    report => report.ok(),
                };
                let heard = Python::attach(|py| {
                    py.check_signals()?;
                    report.map_or(Ok(false), |report| listen(py, report))
                });
                if !matches!(heard, Ok(false)) {
                    stop.request();
                    raised = heard.err();
                }
            }
            (worker.join().unwrap_or_else(|panic| resume_unwind(panic)), raised)
        })
    }))
}

/// Runs `work` without the GIL, and tells it to stop on Ctrl-C or after `seconds`.
///
/// It stays on this thread: these calls are too many and too short to start another for each.
pub fn polled<T: Send>(
    py: Python,
    seconds: f64,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> T + Send,
) -> PyResult<T> {
    py.detach(|| {
        let (began, mut checked, mut raised) = (Instant::now(), 0.0, None);
        let result = work(&mut || {
            let elapsed = began.elapsed().as_secs_f64();
            if raised.is_none() && elapsed > checked + SIGNAL_CHECK_INTERVAL.as_secs_f64() {
                (checked, raised) = (elapsed, Python::attach(|py| py.check_signals()).err());
            }
            raised.is_some() || elapsed > seconds
        });
        raised.map_or(Ok(result), Err)
    })
}

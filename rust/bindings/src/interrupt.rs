//! Running long work without the GIL, while Python still hears Ctrl-C.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use chargeroute_core::stop::Stop;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

const SIGNAL_CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// Runs `work` on all cores. Ctrl-C stops it and is raised.
pub fn interruptible<T: Send>(py: Python, work: impl FnOnce(&Stop) -> T + Send) -> PyResult<T> {
    let (result, raised) = supervised(py, None, |stop, _| work(stop), |_, ()| Ok(false))?;
    raised.map_or(Ok(result), Err)
}

/// Runs `work` on `threads` threads of its own, and hands its reports to `listen` on this one.
///
/// The work is asked to stop when `listen` returns true, or when it or a signal handler raises.
/// That exception comes back beside the work's result.
///
/// Each call has its own pool, as rayon's global one would not survive a fork.
pub fn supervised<T: Send, Report: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop, Sender<Report>) -> T + Send,
    mut listen: impl FnMut(Python, Report) -> PyResult<bool> + Send,
) -> PyResult<(T, Option<PyErr>)> {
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

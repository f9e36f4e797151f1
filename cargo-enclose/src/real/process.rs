//! Starts that process, and asks it.

use super::protocol::{Batch, Finding, Reply, Request};
use super::serve::{MARK, SERVE};
use crate::contract::Description;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How often a wait looks at the clock.
const PATIENCE: Duration = Duration::from_millis(20);
/// The most that is kept of what the process says as it ends.
const MAX_MESSAGE: u64 = 4096;

/// This command's executable, and a library with proofs.
#[derive(Clone, Debug)]
pub struct Program {
    pub command: PathBuf,
    pub library: PathBuf,
}

/// Why no reply came.
#[derive(Clone, Debug)]
pub enum Death {
    /// The time was up, or Ctrl-C came.
    Late,
    /// It panicked, with this message.
    Panic(String),
    /// It ended in another way.
    Other(String),
    /// It could not start, or said what it should not.
    Broken(String),
}

/// A process that is started when it is needed, and again after it has ended.
pub struct Process<'a> {
    program: &'a Program,
    is_late: &'a dyn Fn() -> bool,
    /// The proof that it is about.
    symbol: &'a str,
    running: Option<Running>,
}

struct Running {
    child: Child,
    replies: Receiver<String>,
    message: Option<JoinHandle<String>>,
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Running {
    fn start(program: &Program) -> std::io::Result<Self> {
        let mut command = Command::new(&program.command);
        command
            .arg(SERVE)
            .arg(&program.library)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // Ctrl-C must not end it, which would look like a crash of the function.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let (output, mut errors) =
            child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        let (sender, replies) = channel();
        thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            let mut replies = lines.filter_map(|line| {
                Some(String::from_utf8(line).ok()?.strip_prefix(MARK)?.to_owned())
            });
            replies.try_for_each(|reply| sender.send(reply))
        });
        let message = thread::spawn(move || {
            let mut bytes = Vec::new();
            let _ = errors.by_ref().take(MAX_MESSAGE).read_to_end(&mut bytes);
            let _ = std::io::copy(&mut errors, &mut std::io::sink());
            String::from_utf8_lossy(&bytes).trim().to_owned()
        });
        Ok(Self { child, replies, message: Some(message) })
    }

    fn ask(&mut self, request: &Request, is_late: &dyn Fn() -> bool) -> Result<Reply, Death> {
        let line = serde_json::to_string(request).expect("a request is plain data") + "\n";
        // If it has ended, the wait below tells.
        let _ = self.child.stdin.as_mut().map(|input| input.write_all(line.as_bytes()));
        loop {
            match self.replies.recv_timeout(PATIENCE) {
                Ok(reply) => {
                    return serde_json::from_str(&reply)
                        .map_err(|error| Death::Broken(error.to_string()));
                }
                Err(RecvTimeoutError::Timeout) if is_late() => return Err(Death::Late),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.death()),
            }
        }
    }

    fn death(&mut self) -> Death {
        let status =
            self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let message = self.message.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        match message.split_once("panicked at ") {
            Some((_, panic)) => Death::Panic(panic.replacen(":\n", ": ", 1)),
            None => Death::Other(format!("{status}\n{message}").trim().to_owned()),
        }
    }
}

impl<'a> Process<'a> {
    pub fn new(program: &'a Program, symbol: &'a str, is_late: &'a dyn Fn() -> bool) -> Self {
        Self { program, is_late, symbol, running: None }
    }

    /// Makes it about another proof of its library.
    pub fn describe(&mut self, symbol: &'a str) -> Result<Description, Death> {
        let mut running = match self.running.take() {
            Some(running) => running,
            None => {
                Running::start(self.program).map_err(|error| Death::Broken(error.to_string()))?
            }
        };
        let reply =
            running.ask(&Request::Describe(symbol.to_owned()), self.is_late).map_err(|death| {
                match death {
                    Death::Panic(message) | Death::Other(message) => Death::Broken(message),
                    death => death,
                }
            })?;
        (self.running, self.symbol) = (Some(running), symbol);
        if let Reply::Described(description) = reply {
            Ok(*description)
        } else {
            Err(out_of_turn())
        }
    }

    fn ask(&mut self, request: &Request) -> Result<Reply, Death> {
        if self.running.is_none() {
            self.describe(self.symbol)?;
        }
        let mut running = self.running.take().ok_or_else(out_of_turn)?;
        let reply = running.ask(request, self.is_late)?;
        self.running = Some(running);
        Ok(reply)
    }

    /// The slots of the results, from those of the parameters.
    pub fn run(&mut self, slots: Vec<u128>) -> Result<Vec<u128>, Death> {
        if let Reply::Returned(slots) = self.ask(&Request::Run(slots))? {
            Ok(slots)
        } else {
            Err(out_of_turn())
        }
    }

    pub fn judge(&mut self, batch: Batch) -> Result<Finding, Death> {
        if let Reply::Judged(finding) = self.ask(&Request::Judge(batch))? {
            Ok(finding)
        } else {
            Err(out_of_turn())
        }
    }
}

fn out_of_turn() -> Death {
    Death::Broken("a reply out of turn".to_owned())
}

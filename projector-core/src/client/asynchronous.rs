//! A worker thread owns the blocking client, and tasks await its answers. That works on any runtime, and no
//! cancellation can cut a frame or lose track of a reply.

use super::{Options, Projector, Status, Wait};
use crate::{Error, ErrorKind, Model, Result, Value};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc};
use std::task::{Poll, Waker};

enum Message {
    /// A job, and a sign of life from the task that awaits it.
    Run(Box<dyn FnOnce(&mut Projector) + Send>, Weak<()>),
    Close(Promise<()>),
}

struct Slot<T> {
    result: Option<Result<T>>,
    waker: Option<Waker>,
    ended: bool,
}

/// The worker's end of an answer. If it is dropped unkept, the task gets an error rather than waiting for ever.
struct Promise<T>(Arc<Mutex<Slot<T>>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn promise<T>() -> (Promise<T>, impl Future<Output = Result<T>>) {
    let slot = Arc::new(Mutex::new(Slot { result: None, waker: None, ended: false }));
    let promise = Promise(slot.clone());
    let answer = std::future::poll_fn(move |context| {
        let mut slot = lock(&slot);
        if !slot.ended {
            slot.waker = Some(context.waker().clone());
            return Poll::Pending;
        }
        let closed = || Err(Error::new(ErrorKind::Link, "the projector is closed; open it again"));
        Poll::Ready(slot.result.take().unwrap_or_else(closed))
    });
    (promise, answer)
}

impl<T> Promise<T> {
    fn keep(self, result: Result<T>) {
        lock(&self.0).result = Some(result);
    }
}

impl<T> Drop for Promise<T> {
    fn drop(&mut self) {
        let mut slot = lock(&self.0);
        slot.ended = true;
        let waker = slot.waker.take();
        drop(slot);
        waker.into_iter().for_each(Waker::wake);
    }
}

/// The methods of [`Projector`] for async code, on any runtime. Clones share one port and take turns in order.
///
/// Dropping a future cancels its call. One that has not begun sends nothing. One that has begun stops waiting, and
/// its reply is kept from later calls.
///
/// ```
/// use projector_core::{AsyncProjector, Result, Wait, models};
///
/// async fn start_show() -> Result<()> {
///     let projector = AsyncProjector::open("tcp://10.0.0.7:4001", models::find("4210x")?).await?;
///     projector.power_on(Wait::Yes).await?;
///     projector.set("source", "hdmi").await
/// }
/// ```
#[derive(Clone, Debug)]
pub struct AsyncProjector {
    model: &'static Model,
    worker: mpsc::Sender<Message>,
}

fn work(mut projector: Projector, messages: mpsc::Receiver<Message>) {
    let callers = projector.wire.line.options.interrupt.take();
    for message in messages {
        match message {
            Message::Run(job, task) if task.strong_count() > 0 => {
                let callers = callers.clone();
                let interrupt = move || task.strong_count() == 0 || callers.as_ref().is_some_and(|asks| asks());
                projector.wire.line.options.interrupt = Some(Arc::new(interrupt));
                job(&mut projector);
            }
            Message::Run(..) => {}
            Message::Close(closed) => {
                drop(projector);
                return closed.keep(Ok(()));
            }
        }
    }
}

impl AsyncProjector {
    /// Opens a port with the default options, without blocking.
    pub async fn open(port: &str, model: &'static Model) -> Result<Self> {
        let projector = Self::new(Options::new().open_later(port, model)?)?;
        projector.run(Projector::connect).await?;
        Ok(projector)
    }

    /// Takes over a blocking client. With [`Options::open_later`] or [`Options::attach`], nothing blocks.
    pub fn new(projector: Projector) -> Result<Self> {
        let (model, (worker, messages)) = (projector.model, mpsc::channel());
        let thread = std::thread::Builder::new().name("projector".into()).spawn(move || work(projector, messages));
        thread.map(|_| Self { model, worker }).map_err(|cause| Error::link("cannot start a thread", &cause))
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.model
    }

    /// Runs several calls with no other task's in between.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ((promise, answer), alive) = (promise(), Arc::new(()));
        let job = Box::new(move |projector: &mut Projector| promise.keep(job(projector)));
        // If the worker is gone, the promise is dropped here.
        drop(self.worker.send(Message::Run(job, Arc::downgrade(&alive))));
        answer.await
    }

    /// See [`Projector::get`].
    pub async fn get(&self, setting: &str) -> Result<Value> {
        let setting = setting.to_owned();
        self.run(move |projector| projector.get(&setting)).await
    }

    /// See [`Projector::set`].
    pub async fn set(&self, setting: &str, value: impl Into<Value>) -> Result<()> {
        let (setting, value) = (setting.to_owned(), value.into());
        self.run(move |projector| projector.set(&setting, value)).await
    }

    /// See [`Projector::send`].
    pub async fn send(&self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        let (command, values) = (command.to_owned(), values.to_vec());
        self.run(move |projector| projector.send(&command, &values)).await
    }

    /// See [`Projector::status`].
    pub async fn status(&self) -> Result<Status> {
        self.run(Projector::status).await
    }

    /// See [`Projector::power_on`].
    pub async fn power_on(&self, wait: Wait) -> Result<()> {
        self.run(move |projector| projector.power_on(wait)).await
    }

    /// See [`Projector::power_off`].
    pub async fn power_off(&self, wait: Wait) -> Result<()> {
        self.run(move |projector| projector.power_off(wait)).await
    }

    /// See [`Projector::raw`].
    pub async fn raw(&self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        let value = value.to_vec();
        self.run(move |projector| projector.raw(code, &value)).await
    }

    /// Frees the port for every clone, once the calls before this one are done. Dropping the last clone frees it too.
    pub async fn close(&self) {
        let (promise, closed) = promise();
        drop(self.worker.send(Message::Close(promise)));
        // An error only says that it was closed already.
        let _ = closed.await;
    }
}

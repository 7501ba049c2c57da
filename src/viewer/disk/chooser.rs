//! The system's file dialog.

use std::path::{Path, PathBuf};
use std::pin::pin;
use std::sync::Arc;
use std::task::{self, Context, Poll};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use rfd::{AsyncFileDialog, FileHandle};

use super::job::{Job, Wake};
use crate::import::{
    MODEL_EXTENSIONS, PROFILE_EXTENSIONS, RADIANCE_EXTENSIONS, SCENE_EXTENSIONS, TEXTURE_EXTENSIONS,
};

/// Only these systems can be without a dialog.
const IS_OPTIONAL: bool = cfg!(not(any(windows, target_os = "macos")));
/// A dialog that fails to open says no more than one that is cancelled. But nobody cancels this quickly.
const QUICKEST_ANSWER: Duration = Duration::from_millis(600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Scene,
    Model,
    SceneOrModel,
    Texture,
    Environment,
    Profile,
}

impl FileKind {
    fn extensions(self) -> Vec<&'static str> {
        match self {
            Self::Scene => SCENE_EXTENSIONS.into(),
            Self::Model => MODEL_EXTENSIONS.into(),
            Self::SceneOrModel => [SCENE_EXTENSIONS, MODEL_EXTENSIONS].concat(),
            Self::Texture => TEXTURE_EXTENSIONS.into(),
            Self::Environment => [RADIANCE_EXTENSIONS, TEXTURE_EXTENSIONS].concat(),
            Self::Profile => PROFILE_EXTENSIONS.into(),
        }
    }

    pub fn holds(self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|own| self.extensions().iter().any(|each| own.eq_ignore_ascii_case(each)))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Scene => "Scenes",
            Self::Model => "Models",
            Self::SceneOrModel => "Scenes and models",
            Self::Texture | Self::Environment => "Pictures",
            Self::Profile => "IES and EULUMDAT profiles",
        }
    }
}

pub enum Chosen {
    File(PathBuf),
    Nothing,
    NoDialog,
}

pub struct Chooser(AsyncFileDialog);

impl Chooser {
    /// `None` where there is plainly no dialog.
    pub fn over(window: &(impl HasWindowHandle + HasDisplayHandle)) -> Option<Self> {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let may_exist = !IS_OPTIONAL
            || !variable("DBUS_SESSION_BUS_ADDRESS").is_empty()
            || Path::new(&variable("XDG_RUNTIME_DIR")).join("bus").exists()
            || std::env::split_paths(&variable("PATH")).any(|folder| folder.join("zenity").is_file());
        may_exist.then(|| Self(AsyncFileDialog::new().set_parent(window)))
    }

    pub fn open(&self, title: &str, kind: FileKind, folder: &Path, wake: Wake) -> Job<Chosen> {
        answer(self.dialog(title, kind, folder).add_filter("All files", &["*"]).pick_file(), wake)
    }

    pub fn save(&self, offered: &Path, wake: Wake) -> Job<Chosen> {
        let dialog = self.dialog("Save as", FileKind::Scene, offered.parent().unwrap_or(offered));
        answer(
            dialog.set_file_name(offered.file_name().unwrap_or_default().to_string_lossy()).save_file(),
            wake,
        )
    }

    fn dialog(&self, title: &str, kind: FileKind, folder: &Path) -> AsyncFileDialog {
        // The patterns of Linux's dialogs mind letter case.
        let capitals = kind.extensions().into_iter().filter(|_| IS_OPTIONAL).map(str::to_uppercase);
        let extensions: Vec<_> = kind.extensions().iter().map(ToString::to_string).chain(capitals).collect();
        self.0.clone().set_title(title).set_directory(folder).add_filter(kind.name(), &extensions)
    }
}

struct Unpark(Thread);

impl task::Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// macOS wants the dialog opened on the window's thread. It is waited for on another.
fn answer(dialog: impl Future<Output = Option<FileHandle>> + Send + 'static, wake: Wake) -> Job<Chosen> {
    Job::start(wake, move || {
        let (start, waker, mut dialog) =
            (Instant::now(), Arc::new(Unpark(thread::current())).into(), pin!(dialog));
        loop {
            match dialog.as_mut().poll(&mut Context::from_waker(&waker)) {
                Poll::Pending => thread::park(),
                Poll::Ready(Some(file)) => return Chosen::File(file.path().into()),
                Poll::Ready(None) if IS_OPTIONAL && start.elapsed() < QUICKEST_ANSWER => {
                    return Chosen::NoDialog;
                }
                Poll::Ready(None) => return Chosen::Nothing,
            }
        }
    })
}

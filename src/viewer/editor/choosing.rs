//! Asking for a file: in the system's dialog where there is one, and otherwise in the viewer's own.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Dialog, Editor, Tab, Then, Wanted};
use crate::import::{self, AssetName, DEFAULT_SCENE, Origin, TextureSlot};
use crate::scene::LightKind;
use crate::viewer::disk::{Chooser, Chosen, FileKind, folder_of};
use crate::viewer::state::Entry;

/// No system says where the pointer is while it drags a file, but most do just after the drop.
const WAIT_FOR_POINTER: Duration = Duration::from_millis(300);

impl Wanted {
    /// The title of its dialog, the word on its button, and the files that it lists.
    pub fn described(self) -> (&'static str, &'static str, FileKind) {
        match self {
            Self::Scene => ("Open a scene or a model", "Open", FileKind::SceneOrModel),
            Self::Model => ("Add a model", "Add", FileKind::Model),
            Self::Texture(..) => ("Choose a texture", "Use", FileKind::Texture),
            Self::Environment => ("Choose an environment", "Use", FileKind::Environment),
            Self::Profile(_) => ("Choose a photometric profile", "Use", FileKind::Profile),
            Self::Slide(_) => ("Choose a slide", "Use", FileKind::Texture),
        }
    }
}

impl Editor {
    pub fn use_chooser(&mut self, chooser: Option<Chooser>) {
        self.files.chooser = chooser;
    }

    pub(super) fn ask_for(&mut self, wanted: Wanted) {
        let own = || folder_of(&self.document.saved().origin);
        let folder = self.layout.last_folder.clone().filter(|_| wanted != Wanted::Scene).unwrap_or_else(own);
        self.ask(Dialog::Choose { wanted, path: folder.join("").display().to_string() });
    }

    pub(super) fn ask(&mut self, own: Dialog) {
        let wake = self.files.wake.clone();
        self.files.choosing = self.files.chooser.as_ref().and_then(|chooser| match &own {
            // The system's dialog has no room for a note.
            Dialog::SaveAs { path, error: None, .. } => Some(chooser.save(Path::new(path), wake)),
            Dialog::Choose { wanted, path } => {
                let (title, _, kind) = wanted.described();
                Some(chooser.open(title, kind, Path::new(path), wake))
            }
            _ => None,
        });
        self.dialog = Some(if self.files.choosing.is_some() { Dialog::System(own.into()) } else { own });
    }

    /// Returns whether the system's dialog has just closed.
    pub(super) fn take_chosen(&mut self) -> bool {
        let Some(chosen) = self.files.choosing.as_ref().and_then(|job| job.result(Duration::ZERO)) else {
            return false;
        };
        self.files.choosing = None;
        let Some(Dialog::System(own)) = self.dialog.take_if(|it| matches!(it, Dialog::System(_))) else {
            return false;
        };
        match (chosen, *own) {
            (Chosen::NoDialog, own) => self.dialog = Some(own),
            (Chosen::File(path), Dialog::SaveAs { then, .. }) => self.save_to(path, then),
            (Chosen::File(path), Dialog::Choose { wanted, .. }) => self.take_file(wanted, path),
            _ => {}
        }
        true
    }

    pub(super) fn take_file(&mut self, wanted: Wanted, path: PathBuf) {
        self.layout.last_folder =
            path.parent().filter(|it| it.is_absolute() && it.is_dir()).map(PathBuf::from);
        match wanted {
            Wanted::Scene if import::is_picture(&path) => self.light_with(path),
            Wanted::Scene => self.leave(Then::Open(path)),
            Wanted::Model => self.add_model(path),
            Wanted::Texture(material, slot) => self.texture_with(path, material, slot),
            Wanted::Environment => self.light_with(path),
            Wanted::Profile(light) => self.fit_with(AssetName::profile(&path), light),
            Wanted::Slide(light) => self.fit_with(AssetName::texture(&path, TextureSlot::COLOR), light),
        }
    }

    pub(super) fn take_dropped(&mut self, path: PathBuf) {
        if FileKind::Profile.holds(&path) {
            self.layout.landing = Some((path, Instant::now() + WAIT_FOR_POINTER));
        } else {
            self.take_file(self.dropped(&path), path);
        }
    }

    /// If a dropped profile is waiting to learn what is under the pointer, how much longer it does.
    pub fn landing_in(&self) -> Option<Duration> {
        self.layout.landing.as_ref().map(|(_, until)| until.saturating_duration_since(Instant::now()))
    }

    pub(super) fn land(&mut self, pointed: Option<Entry>) {
        let Some((path, _)) = self.layout.landing.take() else { return };
        // A swarm's gizmos are everywhere, and so are not what was aimed at.
        let target = pointed.filter(|it| matches!(it, Entry::Light(_))).or(self.document.entry()).or(pointed);
        let refusal = match target {
            None => "Drop a profile on a light, or select one first",
            Some(Entry::Swarm(_)) => "A swarm takes no profile",
            Some(Entry::Light(index)) => match self.document.scene().lights.get(index).map(|it| it.kind) {
                None => "A model's own light cannot be changed",
                Some(LightKind::Directional) => "A directional light takes no profile",
                Some(_) => return self.take_file(Wanted::Profile(index), path),
            },
        };
        self.notices.remark(refusal);
    }

    /// What any other file that is dropped on the window is taken for.
    fn dropped(&self, path: &Path) -> Wanted {
        let scene = self.document.scene();
        let in_view = match self.layout.tab {
            Tab::Materials => self.layout.material,
            Tab::Objects => self.document.object().and_then(|object| object.material(scene)),
            Tab::Lights | Tab::Scene => None,
        };
        // Who drops a model on the scene that the viewer starts with wants to see the model.
        let is_only_the_start = self.document.saved().origin == Origin::BuiltIn(DEFAULT_SCENE)
            && !self.document.is_dirty()
            && self.loading().is_none();
        match in_view.filter(|material| material.takes_textures(scene) && FileKind::Texture.holds(path)) {
            Some(material) => Wanted::Texture(material, TextureSlot::COLOR),
            None if FileKind::Environment.holds(path) => Wanted::Environment,
            None if FileKind::Model.holds(path) && !is_only_the_start => Wanted::Model,
            None => Wanted::Scene,
        }
    }
}

//! Text that is being typed, which takes effect before whatever the user turns to next.

use egui::{Context, Event, Id, Key, Plugin, RawInput, Rect, Response, TextEdit, Ui};

/// Gives the field that is being typed in one last frame before a click elsewhere is seen, since
/// that click may take the field off the screen.
#[derive(Default)]
struct Typing {
    /// Where the field was in the last frame.
    field: Option<Rect>,
    is_ending: bool,
    /// The click, and all that came after it.
    held_back: Vec<Event>,
    /// Why what was typed could not be used.
    complaint: Option<String>,
}

impl Plugin for Typing {
    fn debug_name(&self) -> &'static str {
        "typing"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.splice(..0, self.held_back.drain(..));
        let click = self.field.take().and_then(|field| {
            input.events.iter().position(|event| {
                matches!(event, Event::PointerButton { pos, pressed: true, .. } if !field.contains(*pos))
            })
        });
        self.is_ending = click.is_some();
        self.held_back
            .extend(input.events.drain(click.unwrap_or(input.events.len())..));
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if self.is_ending {
            ui.ctx().request_repaint();
        }
    }
}

fn with_typing<R>(context: &Context, act: impl FnOnce(&mut Typing) -> R) -> R {
    act(&mut context.plugin_or_default::<Typing>().lock())
}

/// Has what is being typed take effect in this frame. Call it before the panels are drawn.
pub(crate) fn finish_typing(context: &Context) {
    with_typing(context, |typing| typing.is_ending = true);
}

/// Leaves a message for the window's notices.
pub(super) fn complain(context: &Context, complaint: String) {
    with_typing(context, |typing| typing.complaint = Some(complaint));
}

pub(super) fn take_complaint(context: &Context) -> Option<String> {
    with_typing(context, |typing| typing.complaint.take())
}

/// What has been typed in one field so far.
#[derive(Clone, Default)]
struct Draft {
    text: String,
    /// When it was last shown. One whose field has been off the screen is void.
    pass: u64,
}

/// Starts an empty draft, and gives its field the keys.
pub(super) fn begin(ui: &Ui, id: Id) {
    keep(ui, id, String::new());
    ui.memory_mut(|memory| memory.request_focus(id));
    ui.ctx().request_repaint();
}

fn keep(ui: &Ui, id: Id, text: String) {
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data_mut(|data| data.insert_temp(id, Draft { text, pass }));
}

pub(super) fn draft(ui: &Ui, id: Id) -> Option<String> {
    let draft = ui.data(|data| data.get_temp::<Draft>(id))?;
    (draft.pass + 1 >= ui.ctx().cumulative_pass_nr()).then_some(draft.text)
}

/// A field that shows `value` until it is typed in, and that `add` places. Returns the text once
/// the typing has ended in any way but Escape.
pub(super) fn line(
    ui: &mut Ui,
    id: Id,
    value: &str,
    add: impl FnOnce(&mut Ui, TextEdit) -> Response,
) -> Option<String> {
    text(ui, id, value, |ui, text| {
        add(ui, TextEdit::singleline(text).id(id))
    })
}

/// The same for any field, which `add` makes with this id.
pub(super) fn text(
    ui: &mut Ui,
    id: Id,
    value: &str,
    add: impl FnOnce(&mut Ui, &mut String) -> Response,
) -> Option<String> {
    let earlier = draft(ui, id);
    let mut text = earlier.clone().unwrap_or_else(|| value.into());
    let field = add(ui, &mut text);
    let typed = (earlier.is_some() || field.changed()).then_some(text);
    if with_typing(ui.ctx(), |typing| typing.is_ending) {
        field.surrender_focus();
    }
    // The window's own focus does not count: a visit to another program ends nothing.
    if ui.memory(|memory| memory.has_focus(id)) {
        with_typing(ui.ctx(), |typing| typing.field = Some(field.rect));
        keep(ui, id, typed?);
        return None;
    }
    ui.data_mut(|data| data.remove::<Draft>(id));
    typed.filter(|_| !ui.input(|input| input.key_pressed(Key::Escape)))
}

//! Makes sure that a test which compares engines runs each of them.

pub use bistack::__private::ParseEngine as Engine;

/// Panics unless `engine` is the one that the struct's `option` asks for, if it asks for one.
#[track_caller]
pub fn assert_asked_for(option: &str, engine: Engine) {
    let option = option.replace(' ', "");
    let options = [("code(table)", Engine::Table), ("code(direct)", Engine::DirectCode), ("top_down", Engine::TopDown)];
    if let Some((_, asked)) = options.into_iter().find(|(spelling, _)| option.contains(spelling)) {
        assert_eq!(engine, asked, "under {option}");
    }
}

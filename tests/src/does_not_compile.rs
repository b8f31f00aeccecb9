//! What a model lacks does not compile. Each wrong line has a right twin, which shows that nothing else is the reason.
//! The compiler's words are not compared, since they change between its releases.

macro_rules! twins {
    ($($name:ident: $right:literal, $wrong:literal;)*) => {$(
        #[doc = twins!(@block "no_run", $right)]
        #[doc = twins!(@block "compile_fail", $wrong)]
        mod $name {}
    )*};
    (@block $kind:literal, $line:literal) => {
        concat!(
            "```", $kind, "\n",
            "use projector_core::models::{dell_1609wx, dell_2400mp, dell_4210x, dell_4210x::*};\n",
            "let mut p = dell_4210x::open(\"emulator\").unwrap();\n",
            $line, "\n```\n"
        )
    };
}

twins! {
    missing_command: "dell_4210x::Command::VolumeRead;", "dell_2400mp::Command::VolumeRead;";
    missing_value: "dell_1609wx::Source::Dvi;", "dell_4210x::Source::Dvi;";
    other_models_value: "Command::VolumeWrite(Volume::MAX);", "Command::VolumeWrite(dell_1609wx::Volume::MAX);";
    bare_number: "Command::VolumeWrite(Volume::MAX);", "Command::VolumeWrite(21);";
    unchecked_number: "Volume::new(21);", "Volume(21);";
    constant_out_of_range: "let _ = Volume::constant::<20>();", "let _ = Volume::constant::<21>();";
    wrong_read_type: "let _: u16 = p.get::<LampHours>().unwrap();", "let _: Source = p.get::<LampHours>().unwrap();";
    adjust_read_only: "p.adjust::<Volume>(1);", "p.adjust::<LampHours>(1);";
    toggle_number: "p.toggle::<Mute>();", "p.toggle::<Volume>();";
    other_models_status: "p.status().unwrap().value::<Volume>();", "p.status().unwrap().value::<dell_1609wx::Volume>();";
    async_wrong_setting:
        "async { dell_4210x::open_async(\"emulator\").await.unwrap().set(Volume::MAX).await };",
        "async { dell_2400mp::open_async(\"emulator\").await.unwrap().set(Volume::MAX).await };";
}

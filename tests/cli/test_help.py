import click

from entrypoints.cli.main import main


def commands_under(command, path):
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands_under(each, f"{path} {name}")


def test_every_command_and_option_has_a_help_text():
    commands = dict(commands_under(main, "sortition"))
    options = {
        f"{path} {option.opts[-1]}": option
        for path, command in commands.items()
        for option in command.params
        if isinstance(option, click.Option)
    }
    assert "sortition enrollment revoke --all" in options
    assert [name for name, each in (commands | options).items() if not each.help] == []

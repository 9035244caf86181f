"""The `meek` command."""


def main() -> None:
    """Run the command line."""
    from meek._cli.app import app

    app(prog_name="meek")


if __name__ == "__main__":
    main()

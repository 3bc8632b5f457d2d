"""`python -m ringgroom_service` is the `ringgroom` command."""

from ringgroom_service.cli import main

if __name__ == "__main__":
    main(prog_name="ringgroom")

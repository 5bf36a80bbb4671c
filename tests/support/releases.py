"""Earlier releases, built from the repository's history."""

from program import BUILD, ROOT, shell

RELEASE_2 = "037f45c"


def postgres_extension_of(commit):
    """The folder of its files, laid out as Debian's package has them. It is kept for the next time."""
    folder = BUILD / "releases" / commit
    if not (folder / "root").exists():
        folder.mkdir(parents=True, exist_ok=True)
        shell(
            f"""git -C {ROOT} archive --prefix=source/ {commit} | tar -x &&
                cmake -G Ninja -S source -B build && cmake --build build --target rockhop_postgres &&
                DESTDIR=root cmake --install build --component postgres""",
            folder,
        )
    return folder / "root"

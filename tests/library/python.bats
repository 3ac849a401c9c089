#!/usr/bin/env bats
# The Python package, as pip installs it. NumPy and h5py are the system's.
load ../helpers

# pip_install FOLDER SOURCE: quickly built, and without the sanitizers, whose runtime Python lacks.
pip_install() {
	CFLAGS=-O0 CPPFLAGS='' "$BATS_FILE_TMPDIR/venv/bin/pip" install -q --no-index --no-deps --no-cache-dir --target "$1" "$2"
}

setup_file() {
	python3 -m venv --system-site-packages "$BATS_FILE_TMPDIR/venv"
	export PYTHONPATH=$BATS_FILE_TMPDIR/installed PYTHONDONTWRITEBYTECODE=1
	pip_install "$PYTHONPATH" "$ROOT"
}

@test "Python's frames come back from any layout, its errors have the message, and it releases the GIL" {
	python3 "$ROOT/tests/library/package.py" Frames
}

@test "released and new single frames decode by the manual's page alone" {
	python3 "$ROOT/tests/library/package.py" Format
}

@test "Python writes dpack's files, and reads those of every release, also in workers" {
	python3 "$ROOT/tests/library/package.py" Files
}

@test "the examples of Python's page and of the format's page run" {
	examples "$ROOT/man/depthopt-python.3" >example.py
	python3 example.py >said
	grep -x '8 (480, 640) 1000.0' said
	[ -s depth.h5 ]
	examples "$ROOT/man/depthopt-frame.5" >example.py
	is "$(python3 example.py)" "(b'DOPF', 1, 2, 4, 3, 1000.0, 10.0, 0.0, 1)"
}

@test "pip installs from the source package and from git, with type annotations" {
	(cd "$ROOT" && PYTHONPATH=packaging python3 -c 'import python_backend, sys; python_backend.build_sdist(sys.argv[1])' "$OLDPWD")
	pip_install from-package depthopt-*.tar.gz
	tar -xzf depthopt-*.tar.gz
	mv depthopt-*/ source
	git -C source init -q
	git -C source add .
	git -C source -c user.name=test -c user.email=test@example.org commit -qm source
	pip_install from-git "git+file://$PWD/source"
	rm -rf source
	for folder in from-package from-git; do
		[ -e $folder/depthopt/py.typed ]
		is "$(PYTHONPATH=$folder np 'import depthopt as d; print(d.__version__, d.decode(d.encode(z[0]))[0, 1])')" \
			"$(dpack --version | cut -d ' ' -f 3) 1020"
	done
}

package toolchain

import (
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

// A system says which outside programs and files serve one target.
type system struct {
	target  string
	triple  string // the prefix of the GNU tools' names, and the name of their folders
	machine cycles.Machine
	// host is the GOARCH of the Linux machines that run this code without QEMU.
	host string
	// interpreter is the dynamic loader, of the programs that use shared libraries.
	interpreter string

	libc     libc
	multilib string // the subfolder that holds this target's variant of the libraries

	asFlags, ldFlags []string
	picAsFlags       []string // for position-independent code
	qemu             string
	qemuFlags        []string

	gccFlags, clangFlags []string

	// The Debian packages of binutils, of gcc with its libgcc, and of the C library.
	binutilsPackage, gccPackage, libcPackage string
}

// A libc says how programs are linked with one C library.
type libc struct {
	name     string
	landmark string // a file that its folder always has
	// first and last are the start files before and after the program's objects.
	first, last []string
	libraries   []string
	// semihosted programs get their arguments from the debugger, as one line.
	semihosted bool
}

var (
	newlib = libc{
		name:       "newlib",
		landmark:   "libc.a",
		first:      []string{"crti.o", "crtbegin.o", "rdimon-crt0.o"},
		last:       []string{"crtend.o", "crtn.o"},
		libraries:  []string{"--start-group", "-lgcc", "-lc", "-lrdimon", "--end-group"},
		semihosted: true,
	}
	staticGlibc = libc{
		name:      "glibc",
		landmark:  "crt1.o",
		first:     []string{"crt1.o", "crti.o", "crtbeginT.o"},
		last:      []string{"crtend.o", "crtn.o"},
		libraries: []string{"--start-group", "-lgcc", "-lgcc_eh", "-lc", "--end-group"},
	}
	sharedGlibc = libc{
		name:      "glibc",
		first:     []string{"crt1.o", "crti.o", "crtbegin.o"},
		last:      []string{"crtend.o", "crtn.o"},
		libraries: []string{"-lgcc", "-lgcc_eh", "-lc", "-lgcc", "-lgcc_eh"}, // as with gcc -static-libgcc
	}
	glibcForPIE = libc{
		first:     []string{"Scrt1.o", "crti.o", "crtbeginS.o"},
		last:      []string{"crtendS.o", "crtn.o"},
		libraries: sharedGlibc.libraries,
	}
	glibcForLibrary = libc{first: glibcForPIE.first[1:], last: glibcForPIE.last, libraries: sharedGlibc.libraries}
)

var systems = []system{
	arm("arm7", "", "-marm"),
	arm("thumb", "thumb/nofp", "-mthumb"),
	mips("mips", "-EB", "elf32btsmip"),
	mips("mipsel", "-EL", "elf32ltsmip"),
	{
		target:          "i386",
		triple:          "i686-linux-gnu",
		machine:         cycles.I386,
		interpreter:     "/lib/ld-linux.so.2",
		libc:            staticGlibc,
		asFlags:         []string{"--32"},
		ldFlags:         []string{"-m", "elf_i386"},
		qemu:            "qemu-i386",
		gccFlags:        []string{"-fno-pic", "-msse2", "-mfpmath=sse"},
		clangFlags:      []string{"--target=i686-linux-gnu", "-fno-pic", "-msse2", "-mfpmath=sse"},
		binutilsPackage: "binutils-i686-linux-gnu",
		gccPackage:      "gcc-i686-linux-gnu",
		libcPackage:     "libc6-dev-i386-cross",
	},
	{
		target:          "x86_64",
		triple:          "x86_64-linux-gnu",
		machine:         cycles.AMD64,
		host:            "amd64",
		interpreter:     "/lib64/ld-linux-x86-64.so.2",
		libc:            staticGlibc,
		asFlags:         []string{"--64"},
		ldFlags:         []string{"-m", "elf_x86_64"},
		qemu:            "qemu-x86_64",
		gccFlags:        []string{"-fno-pic"},
		clangFlags:      []string{"--target=x86_64-linux-gnu", "-fno-pic"},
		binutilsPackage: "binutils-x86-64-linux-gnu",
		gccPackage:      "gcc-x86-64-linux-gnu",
		libcPackage:     "libc6-dev-amd64-cross",
	},
}

func arm(target, multilib, state string) system {
	cpu := []string{"-mcpu=arm7tdmi", state}
	return system{
		target:   target,
		triple:   "arm-none-eabi",
		machine:  cycles.ARM7,
		libc:     newlib,
		multilib: multilib,
		asFlags:  []string{"-march=armv4t", "-mfloat-abi=soft", "-meabi=5"},
		// Without -z, ld warns when only some objects say what stack they need, as those of clang do.
		ldFlags: []string{"-X", "-z", "noexecstack"},
		qemu:    "qemu-arm",
		// This CPU is a true ARMv4T, which faults on later instructions.
		qemuFlags:       []string{"-cpu", "ti925t"},
		gccFlags:        cpu,
		clangFlags:      slices.Concat([]string{"--target=armv4t-none-eabi", "-fshort-enums"}, cpu),
		binutilsPackage: "binutils-arm-none-eabi",
		gccPackage:      "gcc-arm-none-eabi",
		libcPackage:     "libnewlib-arm-none-eabi",
	}
}

func mips(target, endian, emulation string) system {
	triple := target + "-linux-gnu"
	return system{
		target:          target,
		triple:          triple,
		machine:         cycles.MIPS32,
		interpreter:     "/lib/ld.so.1",
		picAsFlags:      []string{"-KPIC", "-mshared"},
		libc:            staticGlibc,
		asFlags:         []string{endian, "-O1", "-mabi=32", "-march=mips32r2", "-mfpxx", "-mno-shared", "-call_nonpic"},
		ldFlags:         []string{endian, "-m", emulation},
		qemu:            "qemu-" + target,
		gccFlags:        []string{"-fno-pic", "-mplt"},
		clangFlags:      []string{"--target=" + triple, "-march=mips32r2", "-mfpxx", "-fno-pic"},
		binutilsPackage: "binutils-" + triple,
		gccPackage:      "gcc-" + triple,
		libcPackage:     "libc6-dev-" + target + "-cross",
	}
}

package build

import (
	"context"
	"io"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle/ir"
)

// compileWithPeer has the Peer make an object of a C file.
func (b *Builder) compileWithPeer(ctx context.Context, in Input, object string, log io.Writer) error {
	if in.Piped {
		in.Name = StandardInput
	}
	return b.Peer.Compile(ctx, in.Name, in.Text, object, b.peerFlags(), log)
}

// peerFlags spells, for gcc and clang, the level and all that bears on the meaning of the source.
func (b *Builder) peerFlags() []string {
	flags := []string{"-O" + b.Optimizer.Level.String(), "-w", "-std=" + b.Source.Standard.String()}
	each := func(flag string, paths []string) {
		for _, path := range paths {
			flags = append(flags, flag, path)
		}
	}
	each("-iquote", b.Source.QuoteDirs)
	each("-I", b.Source.IncludeDirs)
	each("-isystem", b.Source.VendorDirs)
	each("-idirafter", b.Source.SystemDirs)
	each("-include", b.Source.Preludes)
	for _, m := range b.Source.Macros {
		if m.Undefine {
			flags = append(flags, "-U", m.Name)
		} else {
			flags = append(flags, "-D", m.Name+"="+m.Value)
		}
	}
	add := func(flag string, wanted bool) {
		if wanted {
			flags = append(flags, flag)
		}
	}
	add("-fsigned-char", !b.Target.Model.UnsignedChar)
	add("-funsigned-char", b.Target.Model.UnsignedChar)
	add("-fshort-enums", b.Target.Model.ShortEnums)
	add("-fno-short-enums", !b.Target.Model.ShortEnums)
	add("-fcommon", b.Source.Common)
	add("-fPIC", b.Linking.Position == ir.PIC)
	add("-fPIE", b.Linking.Position == ir.PIE)
	add("-ffunction-sections", b.Linking.FunctionSections)
	add("-fdata-sections", b.Linking.DataSections)
	add("-fwrapv", b.Source.WrapSigned)
	add("-fno-strict-aliasing", b.Source.NoStrictAliasing)
	add("-fno-builtin", b.Source.NoBuiltin)
	add("-fno-jump-tables", b.Source.NoJumpTables)
	add("-ffreestanding", b.Source.Freestanding)
	add("-mlong-calls", b.Linking.LongCalls)
	add("-fstack-protector"+stackProtectors[b.StackProtector].suffix, b.StackProtector != backend.ProtectNone)
	return flags
}

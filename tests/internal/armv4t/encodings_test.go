package armv4t

import "testing"

func TestARM(t *testing.T) {
	for _, c := range []struct {
		text     string
		encoding bits
		want     string
	}{
		{"mul r0, r1, r0", 0xe0000091, ""},
		{"mul r0, r0, r1", 0xe0000190, sharedFactor},
		{"umull r0, r1, r2, r0", 0xe0810092, ""},
		{"umull r0, r1, r1, r2", 0xe0810291, sharedFactor},
		{"umull r0, r0, r1, r2", 0xe0800291, sharedFactor},
		{"swp r0, r0, [r1]", 0xe1010090, ""},
		{"swp r0, r1, [r0]", 0xe1000091, sharedBase},
		{"ldr r0, [r0, #4]", 0xe5900004, ""},
		{"ldr r0, [r0], #4", 0xe4900004, sharedBase},
		{"ldr r0, [r1, r1]!", 0xe7b10001, sharedBase},
		{"strh r0, [r0, #2]!", 0xe1e000b2, sharedBase},
		{"ldm r0, {r0, r1}", 0xe8900003, ""},
		{"ldm r0!, {r0, r1}", 0xe8b00003, sharedBase},
		{"ldm r0, {}", 0xe8900000, emptyList},
		{"str lr, [sp, #-8]!", 0xe52de008, ""},
		{"str r0, [sp, #-4]", 0xe50d0004, belowStack},
		{"stmdb sp, {r0, r1}", 0xe90d0003, belowStack},
		{"add r0, pc, r1, lsl r2", 0xe08f0211, misusedPC},
		{"ldrd r0, [r2]", 0xe1c200d0, missing},
		{"clz r0, r1", 0xe16f0f11, missing},
		{"blx r0", 0xe12fff30, missing},
		{"uxtb r0, r1", 0xe6ef0071, missing},
	} {
		if got := armFault(c.encoding); got != c.want {
			t.Errorf("%s: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestThumb(t *testing.T) {
	for _, c := range []struct {
		text     string
		encoding bits
		want     string
	}{
		{"muls r0, r1", 0x4348, ""},
		{"muls r0, r0", 0x4340, sharedFactor},
		{"mov r0, r8", 0x4640, ""},
		{"mov r0, r1", 0x4608, twoLowInHigh},
		{"ldmia r0, {r0, r1}", 0xc803, ""},
		{"stmia r1!, {r0, r1}", 0xc103, sharedBase},
		{"push {}", 0xb400, emptyList},
		{"bx pc", 0x4778, unalignedJump},
		{"blx r0", 0x4780, missing},
		{"uxtb r0, r1", 0xb2c8, missing},
	} {
		if got := thumbFault(c.encoding, 2); got != c.want {
			t.Errorf("%s: got %q, want %q", c.text, got, c.want)
		}
	}
}

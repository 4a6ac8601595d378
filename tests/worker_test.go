package tests

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"

	"github.com/rogpeppe/go-internal/testscript"
)

// worker starts a distcc worker on the loopback address, as the script's only host.
// It holds the port itself and hands each connection to distccd, as inetd would.
func worker(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) > 0 {
		ts.Fatalf("usage: worker")
	}
	env := workerEnvironment(ts)
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	ts.Check(err)
	ts.Setenv("DISTCC_HOSTS", listener.Addr().String())

	var serving sync.WaitGroup
	var failures error
	serving.Go(func() {
		for {
			connection, err := listener.AcceptTCP()
			if err != nil {
				return
			}
			failures = errors.Join(failures, serve(connection, env))
		}
	})
	ts.Defer(func() {
		err := listener.Close()
		if serving.Wait(); err != nil || failures != nil {
			ts.Logf("the worker: %v", errors.Join(err, failures))
		}
	})
}

// workerEnvironment lets distccd run a copy of hoist and nothing else. Started by
// root it becomes another user, so its files cannot be in the test's private folder.
func workerEnvironment(ts *testscript.TestScript) []string {
	dir, err := os.MkdirTemp("", "hoist-worker-")
	ts.Check(err)
	ts.Defer(func() { ts.Check(os.RemoveAll(dir)) })
	program, err := os.ReadFile(hoist)
	ts.Check(err)
	compiler, allowed := filepath.Join(dir, "hoist"), filepath.Join(dir, "allowed")
	ts.Check(errors.Join(os.Chmod(dir, 0o755), os.WriteFile(compiler, program, 0o755), os.WriteFile(allowed, []byte(compiler+"\n"), 0o644)))
	return []string{"PATH=" + os.Getenv("PATH"), "DISTCC_CMDLIST=" + allowed}
}

func serve(connection *net.TCPConn, env []string) error {
	socket, err := connection.File()
	if err != nil {
		return errors.Join(err, connection.Close())
	}
	cmd := exec.Command("distccd", "--inetd", "--allow", "127.0.0.1", "--log-stderr")
	cmd.Env, cmd.Stdin, cmd.Stdout = env, socket, socket
	return errors.Join(connection.Close(), cmd.Run(), socket.Close())
}

// Package browser drives headless Chromium through its DevTools pipe.
package browser

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"time"
)

// A Browser has one page open. It can reach no network.
type Browser struct {
	// Problems lists the console's messages, the uncaught exceptions, and the requests for anything but the page.
	Problems []string

	cmd      *exec.Cmd
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	session  string
	calls    int
	loaded   bool
}

type object = map[string]any

// Start runs Chromium until Close, or until ctx ends. Its files go into dir.
func Start(ctx context.Context, dir string) (*Browser, error) {
	theirIn, commands, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	replies, theirOut, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "chromium", "--headless", "--remote-debugging-pipe", "--user-data-dir="+dir, "--window-size=1280,800",
		"--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--no-sandbox", // which root, and most containers, cannot use
		"about:blank")
	cmd.ExtraFiles, cmd.WaitDelay = []*os.File{theirIn, theirOut}, 10*time.Second
	if err := errors.Join(cmd.Start(), theirIn.Close(), theirOut.Close()); err != nil {
		return nil, err
	}
	b := &Browser{cmd: cmd, commands: commands, replies: replies, reader: bufio.NewReader(replies)}
	var reply struct{ TargetID, SessionID string }
	if err := b.call("Target.createTarget", object{"url": "about:blank"}, &reply); err != nil {
		return nil, err
	}
	if err := b.call("Target.attachToTarget", object{"targetId": reply.TargetID, "flatten": true}, &reply); err != nil {
		return nil, err
	}
	b.session = reply.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		if err := b.call(domain+".enable", nil, nil); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// Close ends Chromium.
func (b *Browser) Close() error {
	b.session = ""
	return errors.Join(b.call("Browser.close", nil, nil), b.cmd.Wait(), b.commands.Close(), b.replies.Close())
}

// Open loads a file, and waits until its scripts have run.
func (b *Browser) Open(path string) error {
	b.loaded = false
	err := b.call("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()}, nil)
	for err == nil && !b.loaded {
		_, err = b.receive()
	}
	return err
}

// Evaluate returns the value of a JavaScript expression, as a string.
func (b *Browser) Evaluate(expression string) (string, error) {
	var reply struct {
		Result           struct{ Value, Description string }
		ExceptionDetails json.RawMessage
	}
	err := b.call("Runtime.evaluate", object{"expression": "String(" + expression + ")"}, &reply)
	if err == nil && reply.ExceptionDetails != nil {
		err = fmt.Errorf("%s: %s", expression, reply.Result.Description)
	}
	return reply.Result.Value, err
}

// Press types a key that has a name such as "n" or "ArrowDown".
func (b *Browser) Press(key string) error {
	code := map[string]int{"Tab": 9}[key] // the browser's own actions go by the code
	return errors.Join(
		b.call("Input.dispatchKeyEvent", object{"type": "keyDown", "key": key, "windowsVirtualKeyCode": code}, nil),
		b.call("Input.dispatchKeyEvent", object{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code}, nil))
}

// Click presses the mouse near the left end of the first element that a selector matches.
func (b *Browser) Click(selector string) error {
	where, err := b.Evaluate(fmt.Sprintf(`(e => {
		e.scrollIntoView({block: 'center'});
		const box = e.getBoundingClientRect();
		return [box.left + 5, box.top + box.height / 2];
	})(document.querySelector(%q))`, selector))
	if err != nil {
		return err
	}
	var x, y float64
	if _, err := fmt.Sscanf(where, "%g,%g", &x, &y); err != nil {
		return err
	}
	return errors.Join(
		b.call("Input.dispatchMouseEvent", object{"type": "mousePressed", "x": x, "y": y, "button": "left", "clickCount": 1}, nil),
		b.call("Input.dispatchMouseEvent", object{"type": "mouseReleased", "x": x, "y": y, "button": "left", "clickCount": 1}, nil))
}

type message struct {
	ID        int             `json:"id"`
	SessionID string          `json:"sessionId,omitempty"`
	Method    string          `json:"method"`
	Params    json.RawMessage `json:"params,omitempty"`
	Result    json.RawMessage `json:"result,omitempty"`
	Error     json.RawMessage `json:"error,omitempty"`
}

func (b *Browser) call(method string, params object, result any) (err error) {
	b.calls++
	request := message{ID: b.calls, SessionID: b.session, Method: method}
	if params != nil {
		if request.Params, err = json.Marshal(params); err != nil {
			return err
		}
	}
	text, err := json.Marshal(request)
	if err != nil {
		return err
	}
	if _, err := b.commands.Write(append(text, 0)); err != nil {
		return err
	}
	for {
		switch reply, err := b.receive(); {
		case err != nil:
			return fmt.Errorf("%s: %w", method, err)
		case reply.ID != request.ID:
		case reply.Error != nil:
			return fmt.Errorf("%s: %s", method, reply.Error)
		case result == nil:
			return nil
		default:
			return json.Unmarshal(reply.Result, result)
		}
	}
}

func (b *Browser) receive() (m message, err error) {
	text, err := b.reader.ReadBytes(0)
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(text[:len(text)-1], &m); err != nil {
		return m, err
	}
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = true
	case "Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded":
		b.Problems = append(b.Problems, string(m.Params))
	case "Network.requestWillBeSent":
		var event struct {
			Type    string
			Request struct{ URL string }
		}
		if err = json.Unmarshal(m.Params, &event); event.Type != "Document" && event.Request.URL != "data:," {
			b.Problems = append(b.Problems, "a request for "+event.Request.URL)
		}
	}
	return m, err
}

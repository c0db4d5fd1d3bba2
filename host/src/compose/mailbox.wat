;; Holds the runtime's arguments to a handler, from when `entry.wat` posts them until the layer takes them.
;; The layer cannot be given them directly: in what it exports, the types of `wasi:http` are its own.
(component
  (import "wasi:http/types@0.2.12" (instance $runtime
    (export "incoming-request" (type (sub resource)))
    (export "response-outparam" (type (sub resource)))))
  (alias export $runtime "incoming-request" (type $request))
  (alias export $runtime "response-outparam" (type $reply))

  (core module $box
    (global $request (mut i32) (i32.const 0))
    (global $reply (mut i32) (i32.const 0))
    (func (export "post") (param i32 i32) (global.set $request (local.get 0)) (global.set $reply (local.get 1)))
    (func (export "request") (result i32) (global.get $request))
    (func (export "reply") (result i32) (global.get $reply)))
  (core instance $box (instantiate $box))

  (func (export "post") (param "request" (own $request)) (param "reply" (own $reply)) (canon lift (core func $box "post")))
  (func $request (result (own $request)) (canon lift (core func $box "request")))
  (func $reply (result (own $reply)) (canon lift (core func $box "reply")))
  (instance $exchange
    (export "incoming-request" (type $request))
    (export "response-outparam" (type $reply))
    (export "request" (func $request))
    (export "reply" (func $reply)))
  (export "sandtree:compose/exchange" (instance $exchange)))

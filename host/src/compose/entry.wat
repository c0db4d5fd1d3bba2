;; The handler that the runtime calls. It calls the program's with the same arguments, as the layer wraps them.
(component $self
  (import "wasi:http/types@0.2.12" (instance $runtime
    (export "incoming-request" (type (sub resource)))
    (export "response-outparam" (type (sub resource)))))
  (alias export $runtime "incoming-request" (type $request))
  (alias export $runtime "response-outparam" (type $reply))
  (import "post" (func $post (param "request" (own $request)) (param "reply" (own $reply))))

  (import "sandtree:compose/exchange" (instance $layer
    (export "incoming-request" (type $own-request (sub resource)))
    (export "response-outparam" (type $own-reply (sub resource)))
    (export "request" (func (result (own $own-request))))
    (export "reply" (func (result (own $own-reply))))))
  (alias export $layer "incoming-request" (type $wrapped-request))
  (alias export $layer "response-outparam" (type $wrapped-reply))
  (import "wasi:http/incoming-handler@0.2.12" (instance $program
    (export "incoming-request" (type $own-request (eq $wrapped-request)))
    (export "response-outparam" (type $own-reply (eq $wrapped-reply)))
    (export "handle" (func (param "request" (own $own-request)) (param "response-out" (own $own-reply))))))

  (core func $post (canon lower (func $post)))
  (core func $request (canon lower (func $layer "request")))
  (core func $reply (canon lower (func $layer "reply")))
  (core func $handle (canon lower (func $program "handle")))
  (core module $entry
    (import "" "post" (func $post (param i32 i32)))
    (import "" "request" (func $request (result i32)))
    (import "" "reply" (func $reply (result i32)))
    (import "" "handle" (func $handle (param i32 i32)))
    (func (export "handle") (param i32 i32)
      (call $post (local.get 0) (local.get 1))
      (call $handle (call $request) (call $reply))))
  (core instance $entry (instantiate $entry (with "" (instance
    (export "post" (func $post))
    (export "request" (func $request))
    (export "reply" (func $reply))
    (export "handle" (func $handle))))))

  (func $entry (param "request" (own $request)) (param "response-out" (own $reply)) (canon lift (core func $entry "handle")))
  (instance $handler
    (export "incoming-request" (type $request))
    (export "response-outparam" (type $reply))
    (export "handle" (func $entry)))
  (export "wasi:http/incoming-handler@0.2.12" (instance $handler)))

<!-- The material ball. -->
<scene version="3.0.0">
    <include filename="../../ball/ball.xml"/>
</scene>
